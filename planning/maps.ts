import type { DraftMap } from '../contract/plan';
import type { Fields } from '../expressions/types';
import { toText } from '../expressions/values';
import { type Computing, compute } from './computing';
import type { MapGroup } from './form';

/** One group for each domain and type, as ELO is written to. */
export function mergeGroups(groups: MapGroup[]): MapGroup[] {
  const merged = new Map<string, MapGroup>();
  for (const group of groups) {
    const identity = `${group.type} ${group.domain}`;
    const earlier = merged.get(identity)?.fieldProcessors ?? [];
    merged.set(identity, { ...group, fieldProcessors: [...earlier, ...group.fieldProcessors] });
  }
  return [...merged.values()];
}

export async function draftMaps(groups: MapGroup[], fields: Fields, computing: Computing): Promise<DraftMap[]> {
  const maps: DraftMap[] = [];
  for (const { domain, type, fieldProcessors } of mergeGroups(groups)) {
    const { results } = await compute(fieldProcessors, fields, computing);
    const entries = [...new Map(results.map(({ field, value }) => [field, value]))]
      .filter(([, value]) => value !== undefined)
      .map(([key, value]) => ({ key, value: toText(value ?? '') }));
    if (entries.length > 0) maps.push({ domain, type, entries });
  }
  return maps;
}
