import Decimal from 'decimal.js';
import { z } from 'zod';
import { mayReadField } from '../../archive/access';
import { findEntry } from '../../archive/catalog';
import type { Aspect, AspectLine, AspectRow, Association, Sord } from '../../archive/records';
import { cellOf, rowsOf } from '../../archive/records';
import { isFloating } from '../../archive/values';
import { invalid, notFound } from '../../errors';
import { dictionary, list, maybe, text } from '../params';
import type { MethodContext } from '../state';
import { wildcard } from '../wildcards';
import { join, type Matcher } from './terms';

/** In the order of their numbers. GREATER and LOWER include the operand. */
const OPERATORS = ['GREATER_THAN', 'GREATER', 'LOWER_THAN', 'LOWER', 'EQUALS', 'LIKE', 'ISNULL', 'ISEMPTY'] as const;

const operator = z.preprocess((value) => (typeof value === 'number' ? OPERATORS[value] : value), z.enum(OPERATORS));
const comparison = z.object({ operator, operand: text });
const condition = z.object({
  stringValue: maybe(comparison),
  stringValues: list(comparison),
  intValue: maybe(comparison),
  intValues: list(comparison),
  doubleValue: maybe(comparison),
  doubleValues: list(comparison),
  fixedPointNumberValue: maybe(comparison),
  fixedPointNumberValues: list(comparison),
});

export const aspectConditions = dictionary(
  z.object({ condition: maybe(condition), disjunctConditions: list(condition) }),
);

type Comparison = z.output<typeof comparison>;
type Condition = z.output<typeof condition>;
type Link = Association & { aspect: Aspect };

interface Criterion {
  /** Empty for any association. */
  association: string;
  matches(link: Link, row: AspectRow): boolean;
}

export function aspectFilter(
  context: MethodContext,
  wanted: z.output<typeof aspectConditions>,
  any: boolean,
): Matcher<Sord>[] {
  const { masks } = context.archive;
  const criteria = Object.entries(wanted).map(([key, { condition, disjunctConditions }]) =>
    readCriterion(context, key, condition ? [condition, ...disjunctConditions] : disjunctConditions),
  );
  if (criteria.length === 0) return [];
  // ELO 25 is reported to find nothing if one of several conditions names no association.
  if (criteria.length > 1 && criteria.some(({ association }) => association === '')) return [() => false];
  const inOneRow =
    (group: Criterion[]): Matcher<Sord> =>
    (sord) =>
      masks
        .associationsOf(masks.of(sord))
        .filter((link) => mayReadField(context.user, link))
        .some((link) => rowsOf(sord, link.name).some((row) => group.every(({ matches }) => matches(link, row))));
  const groupOf = (one: Criterion): Criterion[] =>
    any ? [one] : criteria.filter(({ association }) => association === one.association);
  return [join(criteria.map(groupOf).map(inOneRow), any)];
}

/** `key` is ASSOCIATION¶aspect¶LINE, and an empty part stands for any. */
function readCriterion({ archive, user }: MethodContext, key: string, conditions: Condition[]): Criterion {
  const [association = '', aspect = '', lineKey, surplus] = key.split('¶');
  if (lineKey === undefined || surplus !== undefined) throw invalid(`The search key "${key}" needs two pilcrows.`);
  const linesIn = (link: Link): AspectLine[] =>
    (association === '' || link.name === association) && (aspect === '' || findEntry([link.aspect], aspect))
      ? link.aspect.lines.filter((line) => lineKey === '' || line.key === lineKey)
      : [];
  const known = archive.masks.all().flatMap((mask) => archive.masks.associationsOf(mask).flatMap(linesIn));
  if (known.length === 0) throw notFound(`The aspect line "${key}"`);
  const holds = (line: AspectLine, row: AspectRow): boolean =>
    conditions.some((one) => comparisonsFor(line, one).every((test) => compare(line, cellOf(row, line.key), test)));
  return {
    association,
    matches: (link, row) => linesIn(link).some((line) => mayReadField(user, line) && holds(line, row)),
  };
}

/** ELO reads only the members for the line's type. A condition in another member restricts nothing. */
function comparisonsFor({ type }: AspectLine, condition: Condition): Comparison[] {
  const member = type === 'integer' ? 'intValue' : type === 'double' ? 'doubleValue' : 'stringValue';
  const members = [member, ...(type === 'fixedPoint' ? (['fixedPointNumberValue'] as const) : [])] as const;
  return members.flatMap((name) => [condition[name] ?? [], condition[`${name}s`]].flat());
}

function compare(
  { key, type }: AspectLine,
  value: string | number | undefined,
  { operator, operand }: Comparison,
): boolean {
  if (operator === 'ISNULL' || operator === 'ISEMPTY') return value === undefined;
  if (value === undefined) return false;
  if (operator === 'LIKE') return wildcard(operand)(String(value));
  const isNumber = typeof value === 'number' || type === 'fixedPoint';
  if (isNumber && !isFloating(operand)) throw invalid(`The operand "${operand}" for line ${key} is not a number.`);
  const [left, right] = [String(value).toLowerCase(), operand.toLowerCase()];
  const order = isNumber ? new Decimal(value).comparedTo(operand) : Number(left > right) - Number(left < right);
  return {
    GREATER_THAN: order > 0,
    GREATER: order >= 0,
    LOWER_THAN: order < 0,
    LOWER: order <= 0,
    EQUALS: order === 0,
  }[operator];
}
