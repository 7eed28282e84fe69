import type { SordKind } from '../../../adapters/elo';
import { EloError, findByPath, findSord } from '../../../adapters/elo';
import type { Check, ProbeContext } from '../check';
import { describeError } from '../errors';
import { given, NO_REMEDY, Skip, verify } from '../outcomes';
import { type NewObject, newGuid } from '../scratch';

const remedy = `${NO_REMEDY} On this server a lost reply can file an object twice, so do not go live. Please report it.`;

function objectOf(kind: SordKind, guid: string): NewObject {
  return { guid, file: kind === 'document' ? { name: 'probe.bin', bytes: Buffer.from('probe') } : undefined };
}

async function keepsGuid({ ix, scratch }: ProbeContext, kind: SordKind): Promise<string> {
  const guid = newGuid();
  const stored = await given(`a new ${kind}`, scratch.create(`${kind}-guid`, objectOf(kind, guid)));
  verify(
    stored.guid.toUpperCase() === guid,
    `ELO stored the ${kind} under another GUID than the one that it was given.`,
  );
  verify(Number((await findSord(ix, guid))?.id) === Number(stored.id), `ELO does not find the ${kind} by its GUID.`);
  return `A new ${kind} has the GUID that it was given, and is found by it.`;
}

async function makesNoSecond({ ix, scratch }: ProbeContext, kind: SordKind): Promise<string> {
  const guid = newGuid();
  const first = await given(`a new ${kind}`, scratch.create(`first-${kind}`, objectOf(kind, guid)));
  if (first.guid.toUpperCase() !== guid) throw new Skip(`It needs "${kind}-guid" to hold.`);

  const outcome = await scratch.create(`second-${kind}`, objectOf(kind, guid)).catch((error) => {
    if (error instanceof EloError && error.kind !== 'unavailable') return error;
    throw error;
  });
  const isRefused = outcome instanceof EloError;
  const second = isRefused ? await findByPath(ix, [...scratch.path, `second-${kind}`]) : outcome;
  verify(
    !second || Number(second.id) === Number(first.id),
    `A check-in with a GUID that exists made a second ${kind}.`,
  );
  verify(Number((await findSord(ix, guid))?.id) === Number(first.id), `The GUID no longer leads to the first ${kind}.`);
  const how = isRefused ? `is refused. ${describeError(outcome)}` : `updates the first ${kind}.`;
  return `A check-in with a GUID that exists ${how} No second ${kind} was made.`;
}

export const folderGuid: Check = { id: 'folder-guid', remedy, run: (context) => keepsGuid(context, 'folder') };
export const documentGuid: Check = { id: 'document-guid', remedy, run: (context) => keepsGuid(context, 'document') };

const lateRemedy =
  `${NO_REMEDY} Pilcrow repeats a check-in only after submissions.settleTime, so set that well above ELO's ` +
  'longest stall. Please report it.';

export const repeatedFolderGuid: Check = {
  id: 'repeated-folder-guid',
  remedy: lateRemedy,
  run: (context) => makesNoSecond(context, 'folder'),
};

export const repeatedDocumentGuid: Check = {
  id: 'repeated-document-guid',
  remedy: lateRemedy,
  run: (context) => makesNoSecond(context, 'document'),
};
