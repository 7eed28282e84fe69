// What the lines of both generations share.
import { parseGroupedNumber, parsePlainNumber } from '../../expressions/numbers';
import { numberText } from '../../planning/line-numbers';
import { asGuid } from '../../planning/line-references';
import { holdsNumbers, type MaskLine } from '../../planning/mask-line';

export interface RawLineBase {
  key?: string;
  type?: number;
  defaultValue?: string;
  /** The rights of the connection's account, as bits. */
  access?: number;
  allowedMaskIdsForKeywordingRelation?: number[];
}

const READ = 1;
const WRITE = 2;

export function commonTraits(raw: RawLineBase): Partial<MaskLine> {
  const access = Number(raw.access ?? READ | WRITE);
  const targetMaskIds = (raw.allowedMaskIdsForKeywordingRelation ?? []).map(Number);
  return {
    ...(raw.defaultValue && { defaultValue: raw.defaultValue }),
    ...(targetMaskIds.length > 0 && { targetMaskIds }),
    ...((access & READ) === 0 && { isUnreadable: true }),
    ...((access & WRITE) === 0 && { isUnwritable: true }),
  };
}

const DATE = /^(\d{4})-?(\d\d)-?(\d\d)(?:[T ]?(\d\d:?\d\d[\d:.]*))?$/;
const TIME = /^(\d\d):?(\d\d)(?::?(\d\d)(?:\.?(\d{3}))?)?$/;

/**
 * The text that forms see for a stored value. It is the same however ELO spells or pads the value, and applying this again
 * changes nothing. What does not fit its line, as old data may not, stays as it is.
 */
export function formText(line: MaskLine, stored: string): string {
  if (holdsNumbers(line)) return storedNumberText(line, stored);
  if (line.kind === 'time') return timeText(stored) ?? stored;
  if (line.kind === 'relation' || (line.kind === 'user' && line.valueType !== undefined))
    return asGuid(stored) ?? stored;
  if (line.kind !== 'date' && line.kind !== 'dateTime') return stored;

  const [, year, month, day, clock = '0000'] = DATE.exec(stored) ?? [];
  const time = timeText(clock);
  if (!year || !time) return stored;
  return line.kind === 'date' ? `${year}-${month}-${day}` : `${year}-${month}-${day}T${time}`;
}

function timeText(stored: string): string | undefined {
  const [, hour, minute, second = '00', fraction = '000'] = TIME.exec(stored) ?? [];
  return hour && `${hour}:${minute}:${second}${fraction === '000' ? '' : `.${fraction}`}`;
}

function storedNumberText(line: MaskLine, stored: string): string {
  const text = stored.trim();
  // ELO does not pad this type, so the zeros of a number like 000115 are part of the value.
  if (line.serverSeparator && /^\d+$/.test(text)) return text;
  const separator = line.serverSeparator ?? '.';
  const number = text.includes(separator) ? parseGroupedNumber(text, separator) : parsePlainNumber(text);
  return number ? numberText(line, number) : stored;
}
