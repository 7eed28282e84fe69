import { qualifiedKey } from '../../planning/associations';
import type { MaskShape } from '../../planning/types';
import { type RawAssociation, readAssociations } from './associations';
import type { Ix } from './connection';
import { NO_LOCK } from './constants';
import { EloError, required, unlessMissing } from './errors';
import { type RawLine, toLines } from './lines';
import { maskNotFound } from './mask-names';
import { newSord, ROOT_ID, type SordKind } from './sords';

export interface Mask extends MaskShape {
  id: number;
  allows: Record<SordKind, boolean>;
}

interface RawMask {
  id: number;
  name: string;
  dataOrganisation?: number;
  details?: { folderMask?: boolean; documentMask?: boolean };
  lines?: RawLine[];
  aspectAssocs?: Record<string, RawAssociation>;
}

/** The `dataOrganisation` of a generation 2 mask. */
export const IN_ASPECTS = 2;

/** The names of ELO's built-in masks differ by language; their GUIDs do not. */
const BUILT_IN_MASKS: Record<SordKind, string> = {
  folder: '(E10E1000-E100-E100-E100-E10E10E10E31)',
  document: '(E10E1000-E100-E100-E100-E10E10E10E30)',
};

/** `reference` is a mask's name, id or GUID. */
export async function readMask(ix: Ix, reference: string | number): Promise<Mask> {
  const mask = await findMask(ix, String(reference));
  if (!mask) throw await maskNotFound(ix, String(reference));
  return mask;
}

/** The named mask, or ELO's default one. ELO itself may notice a wrong kind only much later, so it is checked here. */
export async function maskFor(ix: Ix, kind: SordKind, name: string | undefined): Promise<Mask> {
  const mask = name === undefined ? await defaultMask(ix, kind) : await readMask(ix, name);
  if (!mask.allows[kind]) {
    throw new EloError('permanent', 'mask-wrong-kind', `The mask "${mask.name}" may not be used for a ${kind}.`);
  }
  return mask;
}

/** What ELO makes of an object's aspects when its mask changes is not documented, so Pilcrow does not try it. */
export function requireMaskChange(from: Mask, to: Mask): void {
  const modern = [from, to].find((mask) => mask.associations);
  if (!modern || from.id === to.id) return;
  const message =
    `The folder's mask cannot be changed from "${from.name}" to "${to.name}", because "${modern.name}" is a generation 2 ` +
    'mask and the change could lose values. Remove "mask" from the form, or change the mask in ELO.';
  throw new EloError('permanent', 'mask-generation-2', message);
}

function defaultMask(ix: Ix, kind: SordKind): Promise<Mask> {
  return ix.cached(`default ${kind} mask`, async () => {
    const builtIn = await findMask(ix, BUILT_IN_MASKS[kind]);
    return builtIn?.allows[kind] ? builtIn : readMask(ix, (await newSord(ix, kind, ROOT_ID, '')).mask);
  });
}

function findMask(ix: Ix, maskId: string): Promise<Mask | undefined> {
  const load = async (): Promise<Mask> => {
    const { wholeMask } = await ix.constants();
    const reply = await ix.call<RawMask>('checkoutDocMask', { maskId, docMaskZ: wholeMask, lockZ: NO_LOCK });
    return toMask(ix, required(reply, 'checkoutDocMask'));
  };
  return unlessMissing(ix.cached(`mask ${maskId}`, load));
}

async function toMask(ix: Ix, raw: RawMask): Promise<Mask> {
  const organisation = Number(raw.dataOrganisation ?? 0);
  const associations = organisation === IN_ASPECTS ? await readAssociations(ix, raw.aspectAssocs ?? {}) : undefined;
  return {
    id: Number(raw.id),
    name: raw.name,
    allows: { folder: raw.details?.folderMask === true, document: raw.details?.documentMask === true },
    associations,
    lines:
      associations?.flatMap((association) =>
        association.lines.map((line) => ({ ...line, key: qualifiedKey(association, line) })),
      ) ?? (await toLines(ix, raw.lines ?? [], organisation)),
  };
}
