import { ExpressionError } from '../../errors';
import { type DateValue, toDate, toLocal, toMoment } from '../dates/convert';
import { formatDate, toDateFormat, toStyle } from '../dates/format';
import { type LocalDateTime, MILLISECONDS } from '../dates/local-date-time';
import { checkParsePattern, parseDate } from '../dates/parse';
import { toZone, type Zone } from '../dates/zones';
import { describe, isAbsentOrBlank, isDate, printValue } from '../values';
import { type Call, type Helper, localeParameter, textParameter } from './helper';

/** Time zone rules and names come from `Intl`, which is slow. */
const STEPS = 50;

const ZONE = textParameter('tz', toZone);
const TIME_STYLE = textParameter('time', toStyle);
const PARSER = textParameter('pattern', checkParsePattern, 1);
const PARSER_LOCALE = localeParameter(2);
const UNIT = textParameter('unit', toTimeUnit, 2);

const dateFormat = formatHelper(1, (call) => call.args[0]);

export const dateHelpers: Record<string, Helper> = {
  dateFormat,
  formatDateTime: dateFormat,
  now: formatHelper(0, (call) => call.state.now),
  currentDateTime: {
    arity: [0, 0],
    parameters: [ZONE],
    steps: STEPS,
    run: (call) => toLocal(call.state.now, zoneOf(call)),
  },
  parseDateTime: { arity: [2, 3], parameters: [PARSER, PARSER_LOCALE, ZONE], steps: STEPS, run: parseDateTime },
  remainingTimeUnit: { arity: [3, 3], parameters: [UNIT, ZONE], steps: STEPS, run: remainingTimeUnit },
};

function zoneOf(call: Call): Zone {
  return call.optional(ZONE) ?? call.state.zone;
}

/** `position` is where the format stands among the arguments. The locale follows it. */
function formatHelper(position: number, dateOf: (call: Call) => unknown): Helper {
  const format = textParameter('format', toDateFormat, position);
  const locale = localeParameter(position + 1);
  const run = (call: Call): string => {
    const date = dateOf(call);
    if (isAbsentOrBlank(date)) return '';
    const moment = toMoment(date, zoneOf(call), call.optional(locale) ?? call.state.locale);
    const text = formatDate(moment, call.optional(format) ?? 'medium', call.optional(TIME_STYLE));
    // A long pattern calls Intl many times, so its output counts against the budget.
    call.state.budget.spend(text.length);
    return text;
  };
  return { arity: [position, position + 2], parameters: [format, locale, ZONE, TIME_STYLE], steps: STEPS, run };
}

function parseDateTime(call: Call): unknown {
  const [value] = call.args;
  if (isAbsentOrBlank(value)) return '';
  const locale = call.optional(PARSER_LOCALE) ?? call.state.locale;
  return toLocal(isDate(value) ? value : parseDate(printValue(value), call.required(PARSER), locale), zoneOf(call));
}

function remainingTimeUnit(call: Call): number | string {
  const [from, to] = call.args;
  if (isAbsentOrBlank(from) || isAbsentOrBlank(to)) return '';
  return between(toDate(from), toDate(to), call.required(UNIT), zoneOf(call));
}

const UNITS = ['second', 'minute', 'hour', 'day', 'week', 'month', 'year'] as const;
type TimeUnit = (typeof UNITS)[number];

function toTimeUnit(name: string): TimeUnit {
  const unit = UNITS.find((known) => `${known}s` === name.toLowerCase());
  if (unit) return unit;
  throw new ExpressionError(`Unknown time unit ${describe(name)}: use one of ${UNITS.join('s, ')}s`);
}

/** Complete units, as `ChronoUnit.between` counts them. Negative if `to` comes first. */
function between(from: DateValue, to: DateValue, unit: TimeUnit, zone: Zone): number {
  const [start, end] = [toLocal(from, zone), toLocal(to, zone)];
  if (unit === 'month') return monthsBetween(start, end);
  if (unit === 'year') return Math.trunc(monthsBetween(start, end) / 12);
  // Hours between two instants are those that passed. Days follow the calendar, where one can have 23 hours.
  const isElapsed = from instanceof Date && to instanceof Date && MILLISECONDS[unit] < MILLISECONDS.day;
  return Math.trunc((isElapsed ? to.getTime() - from.getTime() : end.time - start.time) / MILLISECONDS[unit]);
}

function monthsBetween(start: LocalDateTime, end: LocalDateTime): number {
  // The last day counts only once its time of day is reached.
  const days = Math.trunc((end.time - start.time) / MILLISECONDS.day);
  const lastDay = new Date(start.time + days * MILLISECONDS.day);
  const rank = (date: Date): number => (date.getUTCFullYear() * 12 + date.getUTCMonth()) * 32 + date.getUTCDate();
  return Math.trunc((rank(lastDay) - rank(start.clock)) / 32);
}
