// The lines of an aspect, and their typed values.
import type { MaskLine } from '../../planning/mask-line';
import type { Ix } from './connection';
import { commonTraits, formText, type RawLineBase } from './line-values';
import type { IndexValue } from './sords';

export interface RawAspectLine extends RawLineBase {
  keywordListId?: string;
  dynamicKeywordReference?: string;
  maxTextLength?: number;
}

/** A constant's name, and its usual value for an Indexserver that does not tell it. */
type Constant = [name: string, fallback: number];

interface AspectType {
  line: Constant;
  value: Constant;
  traits: Pick<MaskLine, 'kind' | 'bits'>;
}

const TEXT: AspectType = { line: ['TYPE_TEXT', 3100], value: ['TYPE_STRING', 3], traits: { kind: 'text' } };
const TYPES: AspectType[] = [
  TEXT,
  { line: ['TYPE_INTEGER', 3113], value: ['TYPE_INT', 1], traits: { kind: 'integer', bits: 32 } },
  { line: ['TYPE_DOUBLE', 3116], value: ['TYPE_DOUBLE', 2], traits: { kind: 'float', bits: 64 } },
  { line: ['TYPE_ISO_DATE_ONLY', 3130], value: ['TYPE_ISO_DATE_ONLY', 4], traits: { kind: 'date' } },
  { line: ['TYPE_ISO_DATE_TIME', 3131], value: ['TYPE_ISO_DATE_TIME', 5], traits: { kind: 'dateTime' } },
  { line: ['TYPE_STATUS', 3132], value: ['TYPE_STATUS', 6], traits: { kind: 'status' } },
  { line: ['TYPE_RELATION', 3118], value: ['TYPE_RELATION', 7], traits: { kind: 'relation' } },
  { line: ['TYPE_USER', 3106], value: ['TYPE_USER', 8], traits: { kind: 'user' } },
  { line: ['TYPE_TIME', 3133], value: ['TYPE_TIME', 9], traits: { kind: 'time' } },
  { line: ['TYPE_FIXED_POINT_NUMBER', 3134], value: ['TYPE_FIXED_POINT_NUMBER', 10], traits: { kind: 'number' } },
];

/** A line of a type that this version does not know can be read as text. Writing it blocks. */
export async function toAspectLines(ix: Ix, rawLines: Record<string, RawAspectLine>): Promise<MaskLine[]> {
  const { number, limits } = await ix.constants();
  const longestText = number('ASPECT_LINE', 'MAX_CHARS_TEXT_COLUMN_DEFAULT', limits.attribute);
  return Object.entries(rawLines).map(([key, raw], id) => {
    const known = TYPES.find(({ line }) => number('ASPECT_LINE', ...line) === Number(raw.type));
    const { value, traits } = known ?? TEXT;
    const isClosedList = traits.kind === 'status' && !raw.dynamicKeywordReference;
    const ownLength = traits.kind === 'text' ? Number(raw.maxTextLength) : 0;
    return {
      id,
      key,
      ...traits,
      maxLength: ownLength > 0 ? ownLength : longestText,
      valueType: number('INDEXVALUE', ...value),
      takesOneValue: true,
      ...commonTraits(raw),
      ...(isClosedList && { keywordList: raw.keywordListId ?? '' }),
      ...(!known && { isUnwritable: true, unknownType: Number(raw.type) }),
    };
  });
}

/** `text` is a result of `formatValues`. */
export function toIndexValue({ kind, valueType: type = 0 }: MaskLine, text: string): IndexValue {
  if (kind === 'integer') return { type, intValue: Number(text) };
  return kind === 'float' ? { type, doubleValue: Number(text) } : { type, stringValue: text };
}

/** The text that forms see, or '' if the line is unset. */
export function fromIndexValue(line: MaskLine, value: IndexValue | undefined | null): string {
  // Every value carries a zero in both number members, so only its type tells a real zero from none.
  if (!value || !Number(value.type)) return '';
  const isOwnType = Number(value.type) === line.valueType;
  if (isOwnType && line.kind === 'integer') return String(value.intValue ?? 0);
  if (isOwnType && line.kind === 'float') return formText(line, String(value.doubleValue ?? 0));
  return value.stringValue ? formText(line, value.stringValue) : '';
}
