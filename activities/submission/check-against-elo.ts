import {
  attributesOf,
  EloError,
  findByPath,
  formatPath,
  type Ix,
  kindOf,
  type Mask,
  maskFor,
  parentsOf,
  readMask,
  requireMaskChange,
  type Sord,
} from '../../adapters/elo';
import type { Finding } from '../../contract/report';
import { checkDraft } from '../../planning';
import { sortKeys } from '../../planning/aspect-keys';
import { Rejection } from '../../planning/findings';
import type { OnSubmit } from '../../planning/form';
import type { Destination } from '../../planning/mask';
import type { Draft, MappedAttribute, PlanningContext } from '../../planning/types';
import { formatOptionsFor } from './format-options';

/** A draft that ELO's masks and limits allow. It has only the attributes that the mask has a line for. */
export interface CheckedDraft extends Draft {
  mask: Mask;
  /** Those attributes as the mask has them. */
  mapped: MappedAttribute[];
  /** Without a configured mask an updated or copied folder keeps its own, and with it its values. */
  keepsMask: boolean;
  /** Warnings about the attributes that were left out. */
  ignored: Finding[];
  fileMask?: Mask;
  source?: Sord;
}

export interface Circumstances {
  onSubmit: OnSubmit;
  timeZone: string;
  /** The submission's folder, if that exists yet. */
  current?: Sord;
  /** In UPDATE, the folder as the submission acts on it. */
  origin?: PlanningContext['origin'];
  /** An earlier run has got as far as `setAttributes`. Unlike `validate`, that step can be skipped if a value no longer fits. */
  stepChecksValues?: boolean;
}

/** Checks a CREATE or UPDATE against ELO's masks and limits. */
export async function checkAgainstElo(
  ix: Ix,
  { onSubmit, timeZone, current, origin, stepChecksValues }: Circumstances,
  draft: Draft,
): Promise<CheckedDraft> {
  const base = draft.mode === 'CREATE' && !draft.sourcePath ? undefined : current;
  const keepsMask = onSubmit.mask === undefined && Boolean(base ?? draft.sourcePath);
  let source: Sord | undefined;
  async function findDestination(): Promise<Destination<Mask>> {
    // Once a copy exists, it stands in for its source, which may be gone by now.
    source = draft.sourcePath && (current ?? (await readSource(ix, draft.sourcePath)));
    const folder = source ?? base;
    if (folder && draft.path) refusePathInside(folder, draft.path);
    const mask = folder && keepsMask ? await readMask(ix, folder.mask) : await maskFor(ix, 'folder', onSubmit.mask);
    if (folder && Number(folder.mask) !== mask.id) requireMaskChange(await readMask(ix, folder.mask), mask);
    requireUnambiguous(draft.attributes, mask);
    const destination = { mask, options: formatOptionsFor(ix, timeZone, source ?? current), stepChecksValues };
    if (!folder) return destination;
    if (origin?.associations) return { ...destination, present: origin.attributes };
    // A copy's rows are checked before it is made. After that, a retry must not fail on rows that someone has added.
    return { ...destination, present: current ? {} : attributesOf(folder, mask) };
  }
  const checked = await checkDraft(draft, (await ix.constants()).limits, findDestination);

  const needsFileMask = draft.files.length > 0 || onSubmit.fileMask !== undefined;
  const fileMask = needsFileMask ? await maskFor(ix, 'document', onSubmit.fileMask) : undefined;
  return { ...draft, ...checked, keepsMask, fileMask, source };
}

/** Only a change to the form mends this, so the submission waits for that instead of being rejected. */
export function requireUnambiguous(keys: Parameters<typeof sortKeys>[0], { name, associations = [] }: Mask): void {
  const { ambiguous } = sortKeys(keys, name, associations);
  if (ambiguous[0])
    throw new EloError('permanent', ambiguous[0].code, ambiguous.map(({ message }) => message).join(' '));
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
