import type { DraftAttribute } from '../contract/plan';
import type { Finding } from '../contract/report';
import { mapInSlices } from '../expressions/time-slices';
import { quote } from '../expressions/values';
import { fieldProblem } from './field-values';
import { tooLong } from './lengths';
import { formatNumber } from './line-numbers';
import { formatKeyword, formatRelation, formatUser, type Lookups } from './line-references';
import { holdsNumbers, type MaskLine } from './mask-line';
import { readDate, readDateTime } from './parse-dates';
import { readTime } from './parse-times';
import { parseProblem, readNumber } from './parse-values';

export interface FormatOptions {
  /** With it, a time with an offset is filed under its day in that zone; without, under the day it names. */
  timeZone?: string;
  /** Without them, only the form of a value is checked. */
  lookups?: Lookups;
}

type LineDraft = Pick<DraftAttribute, 'key' | 'values' | 'isNumeric'>;

/**
 * Checks a field's values against its line, and puts them into the form that the line needs. A number has a dot, whatever
 * the server's separator. A value that the line holds already is never refused, so that a form can always write it back.
 */
export async function formatValues(
  line: MaskLine,
  draft: LineDraft,
  options: FormatOptions,
): Promise<{ values: string[]; problems: Finding[] }> {
  const { key } = draft;
  if (line.takesOneValue && draft.values.length > 1) {
    const fault = `has ${draft.values.length} values, but ELO takes only one there`;
    return { values: [], problems: [fieldProblem('too-many-values', key, fault)] };
  }

  const held = (await options.lookups?.heldValues(line)) ?? new Set<string>();
  const values: string[] = [];
  const problems: Finding[] = [];
  const parsed = await mapInSlices(draft.values, (text) => ({ text, value: parse(line, text, draft, options) }));
  for (const { text, value } of parsed) {
    // A date keeps its spelling only if it cannot be read, since forms see it in another one than ELO takes.
    const isKept = held.has(text) && (typeof value !== 'string' || !isTemporal(line));
    const result = isKept ? text : await resolve(line, text, value, draft, options);
    if (typeof result !== 'string') problems.push(result);
    else values.push(result);
    if (typeof result === 'string' && !isKept)
      problems.push(...tooLong('attribute-too-long', key, `The field ${quote(key)}`, result.length, line.maxLength));
  }
  if (problems.length === 0 && line.isUnwritable && !isUnchanged(line, values, held))
    options.lookups?.requireWritable(line);
  return { values, problems };
}

/** The part that needs nothing from ELO. */
function parse(line: MaskLine, text: string, { key, isNumeric }: LineDraft, options: FormatOptions): string | Finding {
  if (holdsNumbers(line)) {
    const parsed = readNumber(text, isNumeric ? 'en' : undefined);
    return 'number' in parsed
      ? formatNumber(line, key, text, parsed.number)
      : parseProblem('number', key, text, parsed);
  }
  if (line.kind === 'date') {
    const parsed = readDate(text, options.timeZone);
    return 'date' in parsed ? digitsOf(parsed.date) : parseProblem('date', key, text, parsed);
  }
  if (line.kind === 'dateTime') {
    const parsed = readDateTime(text, options.timeZone);
    return 'date' in parsed ? digitsOf(parsed.date + parsed.time) : parseProblem('date', key, text, parsed);
  }
  if (line.kind === 'time') {
    const parsed = readTime(text, options.timeZone);
    return 'time' in parsed ? digitsOf(parsed.time.replace(/\.000$/, '')) : parseProblem('time', key, text, parsed);
  }
  return text;
}

/** The part that may ask ELO. */
async function resolve(
  line: MaskLine,
  text: string,
  parsed: string | Finding,
  draft: LineDraft,
  options: FormatOptions,
): Promise<string | Finding> {
  const { lookups } = options;
  if (typeof parsed !== 'string') {
    const isCopied = parsed.code === 'number-ambiguous' && (await lookups?.isKnownNumber(text));
    return isCopied ? parse(line, text, { ...draft, isNumeric: true }, options) : parsed;
  }
  if (line.kind === 'user') return formatUser(line, draft.key, text, lookups);
  if (line.kind === 'relation') return formatRelation(line, draft.key, text, lookups);
  return line.keywordList === undefined ? parsed : formatKeyword(line, draft.key, parsed, lookups);
}

/** For an aspect's line, `held` has the values of all rows. */
function isUnchanged(line: MaskLine, values: string[], held: ReadonlySet<string>): boolean {
  const comparable = (text: string): string => {
    if (isTemporal(line)) return digitsOf(text).replace(/0+$/, '');
    const parsed = holdsNumbers(line) ? readNumber(text, 'en') : undefined;
    return parsed && 'number' in parsed ? parsed.number.toFixed() : text;
  };
  const present = new Set([...held].map(comparable));
  const isComplete = new Set(values).size === held.size || (line.valueType !== undefined && values.length > 0);
  return isComplete && values.every((value) => present.has(comparable(value)));
}

function isTemporal({ kind }: MaskLine): boolean {
  return kind === 'date' || kind === 'dateTime' || kind === 'time';
}

function digitsOf(text: string): string {
  return text.replace(/\D/g, '');
}
