import { aclFrom } from '../archive/access';
import { templateAspects } from '../archive/aspect-values';
import { defaultsOf } from '../archive/lines';
import { namedField, PLACEHOLDER } from '../archive/named-fields';
import { CHAOSABLAGE_ID, kindOf, type Mask, ROOT_ID, type Sord } from '../archive/records';
import { checkSord } from '../archive/rules';
import { CODES, IxError } from '../errors';
import { resolveTarget } from './ids';
import type { MethodContext } from './state';

/** An unsaved object with what its mask gives it: defaults, rows for mandatory associations, and permissions. */
export function withMaskDefaults({ archive }: MethodContext, blank: Sord, mask: Mask): Sord {
  return {
    ...blank,
    maskId: mask.id,
    attributes: mask.lines.filter((line) => line.default !== '').map((line) => [line.slot, defaultsOf(line)]),
    aspects: templateAspects(archive, mask),
    acl: mask.objectAccess.length > 0 ? aclFrom(archive.accounts, mask.objectAccess) : blank.acl,
  };
}

/** Runs the mask's script and filing rule. They see the values of the first check-in, and never run again. */
export function reactToCreation(context: MethodContext, created: Sord): Sord {
  const { archive } = context;
  const mask = archive.masks.of(created);
  const empty = mask.onCreate.require.find((name) => namedField(archive, mask, name).read(created) === '');
  if (empty) throw new IxError(CODES.SCRIPT_ERROR, `The field ${empty} must be filled in.`);
  let sord = created;
  for (const [name, value] of mask.onCreate.set) sord = namedField(archive, mask, name).write(sord, value);
  if (sord.parentId !== CHAOSABLAGE_ID || !mask.filingRule) return sord;
  // A folder whose name comes out empty is skipped.
  const names = mask.filingRule
    .replace(PLACEHOLDER, (_, name) => namedField(archive, mask, name).read(sord))
    .split('¶')
    .filter((name) => name.trim() !== '');
  if (names.length === 0) return sord;
  const parentId = names.reduce((id, name) => ensureFolder(context, id, name), ROOT_ID);
  return { ...sord, parentId: resolveTarget(context, parentId) };
}

export const findFolder = ({ archive }: MethodContext, parentId: number, name: string): Sord | undefined =>
  archive.tree.childrenNamed(parentId, name).find((sord) => !sord.deleted && kindOf(sord) === 'folder');

function ensureFolder(context: MethodContext, parentId: number, name: string): number {
  const { archive, user } = context;
  const found = findFolder(context, parentId, name);
  if (found) return found.id;
  return archive.save(checkSord(archive, { ...archive.blankSord(resolveTarget(context, parentId), user.name), name }))
    .id;
}
