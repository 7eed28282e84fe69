import { ExpressionError } from '../../errors';
import { toMoment } from '../dates/convert';
import { formatDate } from '../dates/format';
import { toDatePattern } from '../dates/pattern';
import { toWholeNumber } from '../numbers/decimal';
import { printNumber, readFormat, type Specifier } from '../printf';
import type { RenderState } from '../render-state';
import { isAbsentOrBlank, joinWithinLimit, printValue } from '../values';
import { type Call, type Helper, textHelper, textParameter } from './helper';

const STEPS_PER_SPECIFIER = 20;
const LAST_CODE_POINT = 0x10ffff;

const FORMAT = textParameter('format', readFormat, 0);

export const stringFormatHelpers: Record<string, Helper> = {
  stringFormat: textHelper([1, Infinity], (_format, call) => stringFormat(call), [FORMAT]),
};

function stringFormat(call: Call): string {
  const values = call.args.slice(1);
  return joinWithinLimit(call.required(FORMAT), '', (item) => {
    if (typeof item === 'string') return item;
    const { index, source, isUpperCase, flags, width } = item;
    if (index !== undefined && index >= values.length) throw new ExpressionError(`There is no value for ${source}`);
    const value = index === undefined ? undefined : values[index];
    call.state.budget.spend(STEPS_PER_SPECIFIER);
    call.state.budget.spendOnValue(value);
    const printed = print(value, item, call.state);
    const text = isUpperCase ? printed.toUpperCase() : printed;
    return flags.includes('-') ? text.padEnd(width) : text.padStart(width);
  });
}

function print(value: unknown, specifier: Specifier, state: RenderState): string {
  const { conversion, precision } = specifier;
  if (conversion === '%') return '%';
  if (conversion === 'n') return '\n';
  if (conversion === 's') return printValue(value).slice(0, precision);
  if (conversion === 'b') return String(value !== false && value !== null && value !== undefined).slice(0, precision);
  if (isAbsentOrBlank(value)) return '';
  if (conversion === 'c') return printCharacter(value);
  if (conversion === 't') return printDate(value, specifier, state);
  return printNumber(value, specifier, state.locale);
}

function printCharacter(value: unknown): string {
  if (typeof value === 'string' && /^.$/su.test(value)) return value;
  return String.fromCodePoint(toWholeNumber(value, 'code point', 0, LAST_CODE_POINT));
}

function printDate(value: unknown, { datePattern, source }: Specifier, { zone, locale }: RenderState): string {
  const moment = toMoment(value, zone, locale);
  const instant = moment.local.time - moment.offset;
  if (datePattern === '') return String(source.endsWith('Q') ? instant : Math.floor(instant / 1000));
  const text = formatDate(moment, toDatePattern(datePattern));
  return source.endsWith('p') ? text.toLowerCase() : source.endsWith('r') ? text.toUpperCase() : text;
}
