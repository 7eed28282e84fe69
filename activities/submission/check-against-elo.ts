import {
  EloError,
  findByPath,
  formatPath,
  type Ix,
  kindOf,
  type Mask,
  maskFor,
  parentsOf,
  readMask,
  requireGeneration1,
  type Sord,
} from '../../adapters/elo';
import type { Finding } from '../../contract/report';
import { checkLengths, mapAttributesToMask, shortenDocumentNames } from '../../planning';
import { Rejection } from '../../planning/findings';
import type { OnSubmit } from '../../planning/form';
import type { Draft } from '../../planning/types';

/** A draft that ELO's masks and limits allow. It has only the attributes that the mask has a line for. */
export interface CheckedDraft extends Draft {
  mask: Mask;
  /** Without a configured mask an updated or copied folder keeps its own, and with it its values. */
  keepsMask: boolean;
  /** Warnings about the attributes that were left out. */
  ignored: Finding[];
  fileMask?: Mask;
  source?: Sord;
}

/** Checks a CREATE or UPDATE against ELO's masks and limits. `current` is the submission's folder, if that exists yet. */
export async function checkAgainstElo(
  ix: Ix,
  { onSubmit, timeZone, current }: { onSubmit: OnSubmit; timeZone: string; current?: Sord },
  draft: Draft,
): Promise<CheckedDraft> {
  const { limits } = await ix.constants();
  const tooLong = checkLengths(draft, limits);
  if (tooLong.length > 0) throw new Rejection(tooLong);

  // Once a copy exists, it stands in for its source, which may be gone by now.
  const source = draft.sourcePath && (current ?? (await readSource(ix, draft.sourcePath)));
  const base = draft.mode === 'CREATE' ? source : current;
  if (base && draft.path) refusePathInside(base, draft.path);

  const keepsMask = base !== undefined && onSubmit.mask === undefined;
  const mask = keepsMask
    ? requireGeneration1(await readMask(ix, base.mask))
    : await maskFor(ix, 'folder', onSubmit.mask);
  const { problems, warnings: ignored } = mapAttributesToMask(draft.attributes, mask, timeZone);
  if (problems.length > 0) throw new Rejection(problems);
  const attributes = draft.attributes.filter(
    (attribute) => mapAttributesToMask([attribute], mask, timeZone).attributes.length > 0,
  );

  const needsFileMask = draft.files.length > 0 || onSubmit.fileMask !== undefined;
  const fileMask = needsFileMask ? await maskFor(ix, 'document', onSubmit.fileMask) : undefined;
  return {
    ...draft,
    attributes,
    files: shortenDocumentNames(draft.files, limits),
    mask,
    keepsMask,
    ignored,
    fileMask,
    source,
  };
}

export async function readSource(ix: Ix, sourcePath: string[]): Promise<Sord> {
  const source = await findByPath(ix, sourcePath);
  if (source && kindOf(source) === 'folder') return source;
  throw new EloError('permanent', 'source-not-found', `ELO has no folder ${formatPath(sourcePath)} to copy.`);
}

function refusePathInside(folder: Sord, path: string[]): void {
  const own = formatPath([...parentsOf(folder), folder.name]);
  if (Number(folder.parentId) === 0 || !`${formatPath(path)}¶`.toLowerCase().startsWith(`${own}¶`.toLowerCase()))
    return;
  const message = `The folder ${own} cannot be put into ${formatPath(path)}, which lies inside it.`;
  throw new Rejection([{ code: 'path-inside-folder', message, subject: 'path' }]);
}
