import { z } from 'zod';
import { requireEntry } from '../../archive/catalog';
import { isDateLine, isNumberLine } from '../../archive/line-values';
import { linesOf } from '../../archive/lines';
import type { Line, Sord } from '../../archive/records';
import { formatDate, isFloating, parseDate, sameText } from '../../archive/values';
import { CODES, IxError } from '../../errors';
import { SEARCH_MODE } from '../constants';
import { readValue, visibleValues } from '../obj-keys';
import { bool, int, list, text } from '../params';
import type { MethodContext } from '../state';
import { hasWildcard, wildcard } from '../wildcards';
import { aspectConditions, aspectFilter } from './by-aspect';
import { inRange, join, type Matcher, parseTerms } from './terms';

export const findByIndex = z.object({
  name: text,
  exactName: bool,
  desc: text,
  maskId: text,
  maskIds: list(text),
  includeChildMasks: bool,
  ownerId: text,
  lockId: text,
  iDateIso: text,
  xDateIso: text,
  objKeys: list(z.object({ id: int, name: text, data: list(text) })),
  aspects: aspectConditions,
});

type FindByIndex = z.output<typeof findByIndex>;

/** The name that every hit must have, if the search is that simple. An index can then find the candidates. */
export const plainName = (by: FindByIndex | undefined, mode: bigint): string =>
  by?.exactName && mode !== SEARCH_MODE.OR && !hasWildcard(by.name) && !/[ "|]|^OR$/.test(by.name) ? by.name : '';

export function indexFilters(context: MethodContext, by: FindByIndex, mode: bigint): Matcher<Sord>[] {
  if (mode === SEARCH_MODE.EXPRESSION) {
    throw new IxError(CODES.UNSUPPORTED_FUNCTION, 'The sandbox does not support the search mode EXPRESSION.');
  }
  const any = mode === SEARCH_MODE.OR;
  const terms = termFilters(context, by, mode);
  return [
    ...scopeFilters(context, by),
    ...(terms.length > 0 ? [join(terms, any)] : []),
    ...aspectFilter(context, by.aspects, any),
  ];
}

/** These hold under every search mode. */
function scopeFilters({ archive }: MethodContext, by: FindByIndex): Matcher<Sord>[] {
  const { accounts, masks } = archive;
  const filters: Matcher<Sord>[] = [];
  const maskIds = [by.maskId, ...by.maskIds].filter(Boolean).map((mask) => masks.get(mask).id);
  const masksOf = (sord: Sord): { id: number }[] =>
    by.includeChildMasks ? masks.lineage(masks.of(sord)) : [masks.of(sord)];
  if (maskIds.length > 0) filters.push((sord) => masksOf(sord).some(({ id }) => maskIds.includes(id)));
  if (by.ownerId) filters.push((sord) => [sord.owner, String(accounts.userId(sord.owner))].includes(by.ownerId));
  if (by.lockId) {
    const { name } = requireEntry(accounts.users, by.lockId, 'The user');
    filters.push(({ locks }) => locks.sord === name || locks.document === name);
  }
  return filters;
}

function termFilters(context: MethodContext, by: FindByIndex, mode: bigint): Matcher<Sord>[] {
  const { splitsExactNames, splitsIndexValues, parsesOperatorsInOneTerm } = context.ix.oddities;
  const splits = mode !== SEARCH_MODE.ONE_TERM;
  const syntax = { blanks: splits, operators: splits || parsesOperatorsInOneTerm, any: mode === SEARCH_MODE.OR };
  const words = (terms: string, isExact: boolean): Matcher<string> =>
    isExact && !splitsExactNames
      ? wildcard(terms)
      : parseTerms(terms, syntax, (term) => wildcard(isExact ? term : `*${term}*`));

  const filters: Matcher<Sord>[] = [];
  for (const member of ['name', 'desc'] as const) {
    if (by[member].trim() === '') continue;
    const matches = words(by[member], member === 'name' && by.exactName);
    filters.push((sord) => matches(sord[member]));
  }
  if (by.iDateIso) filters.push((sord) => inRange(formatDate(sord.filedAt), by.iDateIso));
  if (by.xDateIso) filters.push((sord) => inRange(sord.documentDate, by.xDateIso));
  for (const key of by.objKeys) {
    const term = (text: string, isQuoted: boolean): Matcher<Sord> => indexTerm(context, key, text, isQuoted);
    const valueSyntax = { ...syntax, blanks: splits && splitsIndexValues };
    filters.push(...key.data.filter(Boolean).map((value) => parseTerms(value, valueSyntax, term)));
  }
  return filters;
}

/** A term must match a whole value. Dates are compared as digits, and numbers by their value. */
function indexTerm(
  context: MethodContext,
  key: { id: number; name: string },
  term: string,
  isQuoted: boolean,
): Matcher<Sord> {
  const isRange = !isQuoted && term.includes('...');
  const isLike = wildcard(term);
  const matches = (line: Line, value: string): boolean => {
    const date = isDateLine(line) && parseDate(value);
    if (date) return isRange ? inRange(date, term) : isLike(date) || isLike(date.slice(0, 8));
    if (!isNumberLine(line) || hasWildcard(term)) {
      return isRange ? inRange(value.toLowerCase(), term.toLowerCase()) : isLike(value);
    }
    const [from = '', to = from] = (isRange ? term.split('...') : [term]).map((end) => readValue(context, line, end));
    // Type 3002 is stored without padding, so its ranges compare text.
    if (line.type === 'number') return isRange ? inRange(value, `${from}...${to}`) : value === from;
    const bound = (end: string, open: number): number =>
      end === '' ? open : isFloating(end) ? Number(end) : Number.NaN;
    return Number(value) >= bound(from, -Infinity) && Number(value) <= bound(to, Infinity);
  };
  const isNamed = (line: Line): boolean => (key.name ? sameText(line.key, key.name) : line.id === key.id);
  return (sord) =>
    sord.attributes.length > 0 &&
    linesOf(context.archive.masks.of(sord)).some(
      (line) => isNamed(line) && visibleValues(context, sord, line).some((value) => matches(line, value)),
    );
}
