import { setTimeout as sleep } from 'node:timers/promises';
import {
  awaitCopyJob,
  type CopyJob,
  countDescendants,
  findByPath,
  findChildrenNamed,
  findCopyJobs,
  type Ix,
  kindOf,
  readSord,
  type Sord,
  startCopy,
} from '../../../adapters/elo';
import type { Check, ProbeContext } from '../check';
import { Failure, given, NO_REMEDY, verify } from '../outcomes';
import { putMap, verifyMap } from './maps';
import { copyLabel } from './searches';

const MAP = { PROBE_COPIED: 'Größe' };

interface Copied {
  top: Sord;
  /** The copy's path. */
  path: string[];
  /** The write of the source's map, which only one of the two checks needs. */
  mapWrite: Promise<void>;
  hasDocument: boolean;
  /** Otherwise ELO has forgotten the job, or another node has it. */
  hasEnded: boolean;
}

/** The tree has four objects, so a job that takes a minute is stuck. */
export async function awaitCopy(ix: Ix, jobGuid: string): Promise<CopyJob | undefined> {
  const signal = AbortSignal.timeout(60_000);
  try {
    return await awaitCopyJob({ ...ix, signal }, jobGuid);
  } catch (error) {
    throw signal.aborted ? new Failure("ELO's copy job did not end within a minute.") : error;
  }
}

/** Without its job, only the tree shows how far a copy is. This gives it ten seconds. */
async function awaitTree(ix: Ix, parentId: number, label: string, size: number): Promise<void> {
  for (let looks = 0; looks < 20; looks++) {
    const [top] = await findChildrenNamed(ix, parentId, label);
    if (top && (await countDescendants(ix, top.id)) >= size) return;
    await sleep(500);
  }
}

async function copied({ ix, scratch }: ProbeContext): Promise<Copied> {
  const source = await scratch.folder('copy-source');
  const inner = await scratch.folder('inner', { parent: source });
  await scratch.folder('innermost', { parent: inner });
  const file = { name: 'probe.bin', bytes: Buffer.from('probe') };
  const [document] = await Promise.allSettled([scratch.create('document', { parent: inner, file })]);
  const mapWrite = putMap(ix, source, 'string', MAP);
  await Promise.allSettled([mapWrite]);

  const label = copyLabel(scratch.token, 'c');
  scratch.runningCopies.add(label);
  const started = await startCopy(ix, source.id, scratch.id, label);
  const [known] = started ? [started] : await findCopyJobs(ix, label);
  const job = known && (await awaitCopy(ix, known.guid));
  if (job) scratch.runningCopies.delete(label);
  verify(!job?.failure, "ELO's copy job ended with errors. The Indexserver's log has them.");
  if (!job) await awaitTree(ix, scratch.id, label, document.status === 'fulfilled' ? 3 : 2);
  const top = job?.copyId ? await readSord(ix, job.copyId) : (await findChildrenNamed(ix, scratch.id, label))[0];
  verify(top, 'ELO named no copy, and the search by its name found none.');
  verify(top.name === label, 'The copy does not have the name that it was given.');
  scratch.objects.add(Number(top.id));
  verify(Number(top.parentId) === scratch.id, `The copy (id ${top.id}) is not in the folder that it was sent to.`);
  return {
    top,
    path: [...scratch.path, label],
    mapWrite,
    hasDocument: document.status === 'fulfilled',
    hasEnded: job !== undefined,
  };
}

export const copy: Check = {
  id: 'copy',
  right: 'the rights to edit folders and documents (FLAG_EDITSTRUCTURE, FLAG_EDITDOCS)',
  remedy: `${NO_REMEDY} Behind a load balancer, point url at one Indexserver. Use no sourcePath until this holds.`,
  async run({ ix, shared }) {
    const { top, path, hasDocument, hasEnded } = await shared(copied);
    const caveat = hasEnded
      ? ''
      : ' The Indexserver does not know the job, so another node may still have been copying.';
    verify(await findByPath(ix, [...path, 'inner', 'innermost']), `The copy lacks a subfolder.${caveat}`);
    if (hasDocument) {
      const document = await findByPath(ix, [...path, 'inner', 'document']);
      verify(document && kindOf(document) === 'document', `The copy lacks the document.${caveat}`);
    }
    const [count, expected] = [await countDescendants(ix, top.id), hasDocument ? 3 : 2];
    verify(count === expected, `A search finds ${count} objects below the copy instead of ${expected}.`);
    return hasDocument
      ? 'A tree with two levels of folders and a document was copied whole, under the name that it was given.'
      : 'A tree with two levels of folders was copied whole. No document could be uploaded to try with it.';
  },
};

export const copyMaps: Check = {
  id: 'copy-maps',
  remedy: `${NO_REMEDY} ELO copies only the map domains that are set up for it. Let the form write the values instead.`,
  async run({ ix, shared }) {
    const { top, mapWrite } = await given('a copy', shared(copied));
    await given('a map on the source', mapWrite);
    await verifyMap(ix, top, MAP, "The copy's map value");
    return "The copy has its source's value in the standard map.";
  },
};
