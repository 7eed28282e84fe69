import { distance } from 'fastest-levenshtein';
import type { Ix } from './connection';
import { NO_LOCK } from './constants';
import { EloError, required } from './errors';
import { ROOT_ID } from './sords';

export interface MaskName {
  id: number;
  name: string;
  /** What ELO's clients show. It is often another word than the name. */
  displayName?: string;
  dataOrganisation: number;
}

const MAX_SUGGESTIONS = 3;

export async function maskNotFound(ix: Ix, reference: string): Promise<EloError> {
  // The list only improves the message, so ELO's failure to give it must not hide the cause.
  const masks = await listMasks(ix).catch((error) => (error instanceof EloError ? [] : Promise.reject(error)));
  const suggestions = nearest(reference, masks).map(({ name, displayName }) =>
    displayName && simplify(displayName) !== simplify(name) ? `"${name}" (shown as "${displayName}")` : `"${name}"`,
  );
  const hint = suggestions.length > 0 ? ` Did you mean ${suggestions.join(' or ')}?` : '';
  return new EloError('permanent', 'mask-not-found', `ELO has no mask "${reference}".${hint}`);
}

export function listMasks(ix: Ix): Promise<MaskName[]> {
  return ix.cached('mask names', async () => {
    const editInfoZ = { ...(await ix.constants()).selector('EDIT_INFO', 'mbMaskNames', 1n), sordZ: { bset: '0' } };
    const parameters = { objId: String(ROOT_ID), editInfoZ, lockZ: NO_LOCK };
    const reply = await ix.call<{ maskNames?: MaskName[] }>('checkoutSord', parameters);
    return required(reply?.maskNames, 'checkoutSord').map(({ id, name = '', displayName, dataOrganisation = 0 }) => ({
      id: Number(id),
      name,
      displayName,
      dataOrganisation: Number(dataOrganisation),
    }));
  });
}

/** A name like `ELO_CONTRACT.CONTRACT` is also compared without its namespace. */
function nearest(reference: string, masks: MaskName[]): MaskName[] {
  const wanted = simplify(reference);
  const ranked = masks
    .map((mask) => {
      const spellings = [mask.name, mask.name.split('.').at(-1), mask.displayName].flatMap((text) => text || []);
      return { mask, edits: Math.min(...spellings.map((text) => distance(wanted, simplify(text)))) };
    })
    .filter(({ edits }) => edits <= Math.min(wanted.length / 3, 4))
    .sort((a, b) => a.edits - b.edits);
  return ranked.slice(0, MAX_SUGGESTIONS).map(({ mask }) => mask);
}

function simplify(text: string): string {
  return text.toLowerCase().replace(/[^\p{L}\p{N}]/gu, '');
}
