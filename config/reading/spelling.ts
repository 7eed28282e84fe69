import { distance } from 'fastest-levenshtein';
import { z } from 'zod';
import { quoted } from '../problems';
import { keyIn, rulesOf, unwrap } from '../schema/rules';
import { simplify } from '../schema/values';
import type { MappingEntry, MappingNode } from '../syntax/nodes';
import type { Reader } from './reader';
import { refuseStrayGuard } from './stray-guards';

type MatchedKeys = { entries: Map<string, MappingEntry>; misspelt: Set<string> };

/**
 * Gives a mapping's entries under the schema's names for them, and reports all other keys. A key whose misspelling
 * is reported as an error is given as `misspelt`, so that it is not also reported as missing.
 */
export function matchKeys(schema: z.ZodObject, mapping: MappingNode, parent: string, reader: Reader): MatchedKeys {
  const ignored = (rulesOf(schema).ignored ?? []).map(simplify);
  const known = Object.keys(schema.shape);
  const entries = new Map<string, MappingEntry>();
  const unknown: MappingEntry[] = [];

  for (const entry of mapping.entries.values()) {
    const key = keyIn(schema, entry.key);
    const duplicate = key === undefined ? undefined : entries.get(key);
    if (duplicate) {
      reader.error(entry, `"${entry.key}" repeats "${duplicate.key}" on line ${duplicate.line}. Remove one of them.`);
    } else if (key !== undefined) entries.set(key, entry);
    else if (!ignored.includes(simplify(entry.key))) unknown.push(entry);
  }

  const absent = known.filter((key) => !entries.has(key));
  const misspelt = unknown.flatMap((entry) => reportUnknown(schema, entry, absent, parent, reader) ?? []);
  for (const entry of unknown) refuseStrayGuard(schema, entry, reader);
  return { entries, misspelt: new Set(misspelt) };
}

/** Gives the key that was meant, if the misspelling is an error. */
function reportUnknown(
  schema: z.ZodObject,
  entry: MappingEntry,
  absent: string[],
  parent: string,
  reader: Reader,
): string | undefined {
  const { unknownKeys = 'error' } = rulesOf(schema);
  const known = Object.keys(schema.shape);
  const key = quoted(entry.key);

  if (unknownKeys === 'error') {
    const meant = closest(entry.key, known);
    const remedy = meant ? `Did you mean "${meant}"?` : `Its keys are ${known.join(', ')}.`;
    reader.error(entry, `${parent} has no key ${key}. ${remedy}`);
    return meant;
  }

  const meant = closest(entry.key, absent, entry.key.length < 9 ? 1 : 2);
  const owner = known.find((other) => hasKey(schema.shape[other], entry.key));
  // A block that warns of unknown keys lists all of Portrait's, so a similar key there can only be a typo.
  const severity = unknownKeys === 'warning' ? 'error' : 'warning';
  if (meant) {
    reader.report(severity, entry, `${parent} has no key ${key}. Did you mean "${meant}"?`);
    return severity === 'error' ? meant : undefined;
  }
  if (owner) {
    reader.report(severity, entry, `The key ${key} has no effect here. Indent it under "${owner}".`);
  } else if (entry.key.includes('.') && keyIn(schema, entry.key.split('.')[0] ?? '')) {
    reader.report(severity, entry, `The key ${key} has no effect. Write its parts as nested keys.`);
  } else if (unknownKeys !== 'nothing') {
    reader.report(unknownKeys, entry, `The key ${key} is skipped: Pilcrow does not use it.`);
  }
  return undefined;
}

function hasKey(outer: z.core.$ZodType, key: string): boolean {
  const schema = unwrap(outer);
  if (schema instanceof z.ZodArray) return key === 'fields' && hasKey(schema.element, key);
  return schema instanceof z.ZodObject && Object.keys(schema.shape).some((own) => simplify(own) === simplify(key));
}

/** The candidate that `word` is most likely a misspelling of, within that many edits. */
export function closest(word: string, candidates: string[], edits = Math.max(2, word.length / 3)): string | undefined {
  const letters = (text: string): string => [...text].sort().join('');
  const plain = simplify(word);
  const ranked = candidates.map((candidate) => {
    const other = simplify(candidate);
    if (Math.abs(plain.length - other.length) > edits) return { candidate, edits: Number.POSITIVE_INFINITY };
    // Swapped letters count as one edit.
    const isSwap = plain.length === other.length && letters(plain) === letters(other);
    return { candidate, edits: Math.min(distance(plain, other), isSwap ? 1 : Number.POSITIVE_INFINITY) };
  });
  return ranked.filter((entry) => entry.edits <= edits).sort((a, b) => a.edits - b.edits)[0]?.candidate;
}
