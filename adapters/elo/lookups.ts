import { isDeepStrictEqual } from 'node:util';
import { Rejection } from '../../planning/findings';
import type { KeywordList, Lookups, RelationTarget } from '../../planning/line-references';
import { holdsNumbers, type MaskLine } from '../../planning/mask-line';
import { fromIndexValue } from './aspect-lines';
import type { Ix } from './connection';
import { ACCESS_DENIED, EloError, hasCode } from './errors';
import { findKeywordList } from './keyword-lists';
import { unwritableError } from './line-access';
import { formText } from './line-values';
import { readMask } from './masks';
import { attributesOf } from './obj-keys';
import { findSord, type Sord } from './sords';
import { findUser } from './users';

/** Each is a request to ELO, and a step makes them again while it has the object locked. */
const MAX_REFERENCES = 500;

/**
 * The lookups for checking one submission's values once. `sord` is the object that they go into, if that exists yet.
 * `origin` has the values that the form has read from it.
 */
export function lookupsFor(ix: Ix, sord?: Sord, origin: string[] = []): Lookups {
  let references = 0;
  function counted<T>(find: (reference: string) => Promise<T>): (reference: string) => Promise<T> {
    return once((reference: string) => {
      if (++references <= MAX_REFERENCES) return find(reference);
      const message = `The submission names more than ${MAX_REFERENCES} different users and related objects.`;
      throw new Rejection([{ code: 'too-many-references', message }]);
    });
  }
  const heldValues = once(async (line: MaskLine) => new Set(await valuesIn(ix, sord, line)));
  const freshList = once((id: string) => findKeywordList(ix, id));

  return {
    heldValues,
    async isKnownNumber(text) {
      if (origin.includes(text)) return true;
      const lines = sord ? (await readMask(ix, sord.mask)).lines.filter(holdsNumbers) : [];
      return (await Promise.all(lines.map(heldValues))).some((values) => values.has(text));
    },
    requireWritable(line) {
      if (line.isUnwritable) throw unwritableError(ix, line);
    },
    findUser: counted((reference) => findUser(ix, reference)),
    findTarget: counted((reference) => findTarget(ix, reference)),
    async keywordsOf(line, isFresh) {
      const id = line.keywordList ?? '';
      const list = id ? await (isFresh ? freshList(id) : ix.cached(`keywords ${id}`, () => freshList(id))) : undefined;
      return list ?? withoutList(line, isFresh);
    },
  };
}

async function valuesIn(ix: Ix, sord: Sord | undefined, line: MaskLine): Promise<string[]> {
  if (!sord) return line.defaultValue === undefined ? [] : [formText(line, line.defaultValue)];
  const mask = await readMask(ix, sord.mask);
  if (line.valueType === undefined) {
    // Before a change of mask, the line is not yet the object's.
    return mask.lines.some((own) => isDeepStrictEqual(own, line)) ? (attributesOf(sord, mask)[line.key] ?? []) : [];
  }
  return Object.entries(sord.aspects ?? {}).flatMap(([association, rows = []]) => {
    // The mask lists an aspect's line as `ASSOCIATION.LINE`.
    const prefix = `${association}.`;
    const key = line.key.startsWith(prefix) ? line.key.slice(prefix.length) : line.key;
    if (!mask.lines.some((own) => isDeepStrictEqual(own, { ...line, key: prefix + key }))) return [];
    return rows.map((row) => fromIndexValue(line, row[key])).filter(Boolean);
  });
}

async function findTarget(ix: Ix, reference: string): Promise<RelationTarget | undefined> {
  try {
    const target = await findSord(ix, reference);
    return (
      target && { guid: target.guid.toUpperCase(), maskId: Number(target.mask), isDeleted: Boolean(target.deleted) }
    );
  } catch (error) {
    if (!hasCode(error, ACCESS_DENIED)) throw error;
    const message = `The account "${ix.account}" may not read the object ${reference}, to which a field refers.`;
    throw new EloError('permanent', ACCESS_DENIED, message);
  }
}

/** A text line without a list of its own may use a general one in ELO's clients, so it takes anything. */
function withoutList({ kind, key }: MaskLine, isFresh: boolean): KeywordList {
  if (kind !== 'status' || !isFresh) return { keywords: [], isOpen: kind !== 'status' };
  const message = `ELO has no keyword list for the status line "${key}". Create the list, then retry.`;
  throw new EloError('permanent', 'keyword-list-missing', message);
}

/** Remembers each answer for as long as the lookups live. */
function once<Key, Result>(find: (key: Key) => Result): (key: Key) => Result {
  const results = new Map<Key, Result>();
  return (key) => {
    if (!results.has(key)) results.set(key, find(key));
    return results.get(key) as Result;
  };
}
