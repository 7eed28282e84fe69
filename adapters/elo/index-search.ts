// ELO's search may find more than a source's filter lets through, but never less. So it gets only what cannot be misread.
import { type Association, findTargets } from '../../planning/associations';
import { findLine } from '../../planning/mask';
import { matchesSearchParams } from '../../planning/search-params';
import type { Ix } from './connection';
import { ACCESS_DENIED, hasCode } from './errors';
import { formText } from './line-values';
import { listMasks } from './mask-names';
import { IN_ASPECTS, type Mask, readMask } from './masks';
import { findEntrySords } from './search';
import type { ObjKey, Sord } from './sords';

interface SearchParam {
  key: string;
  value: string;
}

const ANY = '*';

/** Finds the candidates for a source's filter. The caller checks each hit, and may get one twice. */
export async function* findByIndex(ix: Ix, mask: Mask | undefined, params: SearchParam[]): AsyncIterable<Sord[]> {
  if (!mask && params.length === 0) return yield* findEntrySords(ix, { findByIndex: { name: ANY } });
  if (!mask?.associations)
    yield* findEntrySords(ix, { findByIndex: { maskId: mask?.id.toString(), objKeys: objKeyTerms(mask, params) } });

  // A search by index keys does not look into aspects.
  for (const { id, associations } of mask ? [mask] : await generation2Masks(ix)) {
    if (!associations || params.some(({ key }) => !findTargets(associations, key).some(({ line }) => line))) continue;
    yield* findEntrySords(ix, { findByIndex: { maskId: String(id), aspects: aspectTerms(associations, params) } });
  }
}

/** Whether an object's attributes pass a source's filter. A number or a time may also be spelt as ELO stores it. */
export function passesFilter(params: SearchParam[], attributes: Record<string, string[]>, mask: Mask): boolean {
  return params.every(({ key, value }) => {
    const line = findLine(mask, key);
    const patterns = line ? [value, formText(line, value)] : [value];
    return patterns.some((pattern) => matchesSearchParams([{ key, value: pattern }], attributes, mask.associations));
  });
}

/** ELO stores dates and numbers in other spellings than the filter sees, so only a text line gets a term. */
function objKeyTerms(mask: Mask | undefined, params: SearchParam[]): Omit<ObjKey, 'id'>[] {
  const terms = params.flatMap(({ key, value }) => {
    // Letters beyond ASCII go too, since it is up to ELO's database whether their case counts.
    const term = loosen(value, /[^a-z\d]+/gi).replace(/^(?:and|or|not|und|oder|nicht)$/i, '$&*');
    if (!mask) return [{ name: key, data: [/[a-df-z]/i.test(value) ? term : ANY] }];
    const line = findLine(mask, key);
    return line?.kind === 'text' && term !== ANY ? [{ name: line.key, data: [term] }] : [];
  });
  // Two patterns for one key may fit different values of it.
  return [...new Map(terms.map((term) => [term.name.toUpperCase(), term])).values()];
}

/** No source says whether case counts in aspects, so only digits are sent. */
function aspectTerms(associations: Association[], params: SearchParam[]): object {
  // ELO wants all conditions on an association to hold in the same row, so each gets at most one.
  const terms = new Map<Association, [string, object]>();
  for (const { key, value } of params) {
    const [target, ...others] = findTargets(associations, key);
    const operand = loosen(value, /\D+/g);
    if (target?.line?.kind !== 'text' || others.length > 0 || operand === ANY) continue;
    const condition = { stringValue: { operator: 'LIKE', operand } };
    terms.set(target.association, [`${target.association.name}¶¶${target.line.key}`, { condition }]);
  }
  return Object.fromEntries(terms.values());
}

/** ELO reads blanks, quotes, `|` and `...` as syntax. A wildcard in their place finds all that they would. */
function loosen(pattern: string, unsafe: RegExp): string {
  return pattern.replace(unsafe, ANY) || ANY;
}

async function generation2Masks(ix: Ix): Promise<Mask[]> {
  const masks: Mask[] = [];
  for (const { id, dataOrganisation } of await listMasks(ix)) {
    if (Number(dataOrganisation) !== IN_ASPECTS) continue;
    try {
      masks.push(await readMask(ix, id));
    } catch (error) {
      // The values of a mask that the account cannot read could match no filter.
      if (!hasCode(error, ACCESS_DENIED, 'mask-not-found')) throw error;
    }
  }
  return masks;
}
