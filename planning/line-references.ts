// The values that name something in the archive: a user, another object or a keyword.
import type { Finding } from '../contract/report';
import { quote } from '../expressions/values';
import { fieldProblem } from './field-values';
import type { MaskLine } from './mask-line';

export interface Keyword {
  /** What a line stores. */
  text: string;
  /** What people see in place of a status. */
  label?: string;
  isEnabled: boolean;
}

export interface KeywordList {
  keywords: Keyword[];
  /** The list allows more than these, as with a counter in an entry. */
  isOpen: boolean;
}

export interface RelationTarget {
  guid: string;
  maskId: number;
  isDeleted: boolean;
}

/** What checking a value needs to know of ELO. An outage or a refusal is thrown, so it never becomes a rejection. */
export interface Lookups {
  /** What the object has in this line now, as forms see it. */
  heldValues(line: MaskLine): Promise<ReadonlySet<string>>;
  /** Whether ELO itself has given this text as a number. */
  isKnownNumber(text: string): Promise<boolean>;
  /** Throws if the account may not change the line. */
  requireWritable(line: MaskLine): void;
  findUser(nameOrGuid: string): Promise<{ name: string; guid: string } | undefined>;
  /** Takes digits, or a GUID in parentheses. */
  findTarget(idOrGuid: string): Promise<RelationTarget | undefined>;
  /** Unless `isFresh`, the list may be half a minute old. */
  keywordsOf(line: MaskLine, isFresh: boolean): Promise<KeywordList>;
}

const GUID = /^[\dA-Fa-f]{8}(?:-[\dA-Fa-f]{4}){3}-[\dA-Fa-f]{12}$/;
const MAX_ID = 2 ** 31 - 1;
const LISTED_KEYWORDS = 10;
const NOT_IN_LIST = 'keyword-not-in-list';

/** In ELO's spelling, if the text is a GUID. */
export function asGuid(text: string): string | undefined {
  const bare = text.trim().replace(/^\((.*)\)$/, '$1');
  return GUID.test(bare) ? `(${bare.toUpperCase()})` : undefined;
}

/** A generation 1 line stores the name, an aspect's line the GUID. */
export async function formatUser(
  line: MaskLine,
  field: string,
  text: string,
  lookups?: Lookups,
): Promise<string | Finding> {
  if (!lookups) return text;
  const user = await lookups.findUser(asGuid(text) ?? text.trim());
  if (user) return line.valueType === undefined ? user.name : user.guid;
  return fieldProblem('user-not-found', field, `holds ${quote(text)}, but ELO has no such user or group`);
}

export async function formatRelation(
  line: MaskLine,
  field: string,
  text: string,
  lookups?: Lookups,
): Promise<string | Finding> {
  const refuse = (code: string, fault: string): Finding => fieldProblem(code, field, `holds ${quote(text)}, ${fault}`);
  // ELO would also take a path or a search here, so nothing else may reach it.
  const id = /^\d+$/.test(text.trim()) ? Number(text) : 0;
  const reference = id > 0 && id <= MAX_ID ? String(id) : asGuid(text);
  if (!reference) return refuse('relation-invalid', 'which is not the id or GUID of an object in ELO');
  if (!lookups) return reference;

  const target = await lookups.findTarget(reference);
  if (!target) return refuse('relation-not-found', 'but ELO has no such object');
  if ((await lookups.heldValues(line)).has(target.guid)) return target.guid;
  const { targetMaskIds = [] } = line;
  if (target.isDeleted) return refuse('relation-deleted', 'but that object has been deleted');
  if (targetMaskIds.length === 0 || targetMaskIds.includes(target.maskId)) return target.guid;
  return refuse('relation-wrong-mask', 'but that object has a mask that this field may not refer to');
}

export async function formatKeyword(
  line: MaskLine,
  field: string,
  text: string,
  lookups?: Lookups,
): Promise<string | Finding> {
  if (!lookups) return text;
  const result = pickKeyword(await lookups.keywordsOf(line, false), field, text);
  if (typeof result === 'string') return result;
  // A rejection is final, so it must not rest on a list from before the entry was added.
  const list = await lookups.keywordsOf(line, true);
  const fresh = pickKeyword(list, field, text);
  if (typeof fresh === 'string' || fresh.code !== NOT_IN_LIST) return fresh;
  // The line may hold an entry that has been disabled or removed since.
  const held = [...(await lookups.heldValues(line))].map(
    (stored) => list.keywords.find((keyword) => keyword.text === stored) ?? { text: stored, isEnabled: false },
  );
  const [match, ...others] = matchesOf(held, text);
  return match !== undefined && others.length === 0 ? match : fresh;
}

function pickKeyword({ keywords, isOpen }: KeywordList, field: string, text: string): string | Finding {
  const enabled = keywords.filter(({ isEnabled }) => isEnabled);
  const list = (texts: string[]): string =>
    texts.slice(0, LISTED_KEYWORDS).map(quote).join(', ') + (texts.length > LISTED_KEYWORDS ? ', …' : '');
  const [match, ...others] = matchesOf(enabled, text);
  if (match !== undefined && others.length === 0) return match;
  if (isOpen) return text;
  if (match !== undefined) {
    return fieldProblem('keyword-ambiguous', field, `holds ${quote(text)}, which may mean ${list([match, ...others])}`);
  }
  const fault =
    matchesOf(keywords, text).length > 0 ? "cannot be chosen from ELO's keyword list" : "is not in ELO's keyword list";
  const choices = list(enabled.map((keyword) => keyword.text)) || 'none';
  return fieldProblem(NOT_IN_LIST, field, `holds ${quote(text)}, which ${fault}. Its choices are ${choices}`);
}

/** The stored texts of the entries that fit best. A key counts before a label, which may be another entry's key. */
function matchesOf(keywords: Keyword[], text: string): string[] {
  const [givenKey] = split(text);
  const given = fold(text);
  const tests: ((keyword: Keyword) => boolean)[] = [
    (keyword) => keyword.text === text,
    (keyword) => fold(keyword.text) === given,
    (keyword) => split(keyword.text)[0] === given,
    (keyword) => (keyword.label ? fold(keyword.label) : split(keyword.text)[1]) === given,
    (keyword) => keyword.label !== undefined && fold(keyword.text) === givenKey,
  ];
  for (const test of tests) {
    const matches = new Set(keywords.filter(test).map((keyword) => keyword.text));
    if (matches.size > 0) return [...matches];
  }
  return [];
}

/** The two parts of `KEY - Label`, which is how ELO's Business Solutions write their entries. */
function split(text: string): string[] {
  const at = text.indexOf(' - ');
  return at < 0 ? [] : [fold(text.slice(0, at)), fold(text.slice(at + 3))];
}

function fold(text: string): string {
  return text.trim().normalize().toLowerCase();
}
