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
import { checkDraft, findLine } from '../../planning';
import { Rejection } from '../../planning/findings';
import type { OnSubmit } from '../../planning/form';
import type { Draft } from '../../planning/types';
import { formatOptionsFor } from './format-options';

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
  const base = draft.mode === 'CREATE' && !draft.sourcePath ? undefined : current;
  const keepsMask = onSubmit.mask === undefined && Boolean(base ?? draft.sourcePath);
  let source: Sord | undefined;
  async function findMask(): Promise<Mask> {
    // Once a copy exists, it stands in for its source, which may be gone by now.
    source = draft.sourcePath && (current ?? (await readSource(ix, draft.sourcePath)));
    const folder = source ?? base;
    if (folder && draft.path) refusePathInside(folder, draft.path);
    return folder && keepsMask
      ? requireGeneration1(await readMask(ix, folder.mask))
      : maskFor(ix, 'folder', onSubmit.mask);
  }
  const checked = await checkDraft(draft, (await ix.constants()).limits, findMask, formatOptionsFor(ix, timeZone));
  const { mask } = checked;
  const attributes = draft.attributes.filter(({ key }) => findLine(mask, key));

  const needsFileMask = draft.files.length > 0 || onSubmit.fileMask !== undefined;
  const fileMask = needsFileMask ? await maskFor(ix, 'document', onSubmit.fileMask) : undefined;
  return { ...draft, ...checked, attributes, keepsMask, fileMask, source };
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
