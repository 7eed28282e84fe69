// The definitions of a generation 1 mask's lines.
import type { MaskLine } from '../../planning/mask-line';
import type { Ix } from './connection';
import { commonTraits, type RawLineBase } from './line-values';

export interface RawLine extends RawLineBase {
  id: number;
  max?: number;
  required?: boolean;
  onlyBuzzwords?: boolean;
  /** Names the script behind a dynamic keyword list. */
  serverScriptName?: string;
  valueArray?: boolean;
  inheritFromParent?: boolean;
}

const TABLE_ORGANISATION = 1;
const SERVER_NUMBER = 3002;
const DUMMY = 3017;

/** Any other type holds text. These numbers are the same in all versions of ELO. */
const TYPES: Record<number, Pick<MaskLine, 'kind'> & Partial<MaskLine>> = {
  3001: { kind: 'date', isOldDate: true },
  [SERVER_NUMBER]: { kind: 'number' },
  3004: { kind: 'date' },
  3006: { kind: 'user' },
  3008: { kind: 'number', decimals: 'asGiven' },
  3009: { kind: 'number', decimals: 1 },
  3010: { kind: 'number', decimals: 2 },
  3011: { kind: 'number', decimals: 4 },
  3012: { kind: 'number', decimals: 6 },
  3013: { kind: 'integer', bits: 32 },
  3014: { kind: 'integer', bits: 64 },
  3015: { kind: 'float', bits: 32 },
  3016: { kind: 'float', bits: 64 },
  3018: { kind: 'relation' },
};

/** Leaves out the lines that hold no value: dummies, and those without a key. */
export async function toLines(ix: Ix, lines: RawLine[], dataOrganisation: number): Promise<MaskLine[]> {
  const longestValue = (await ix.constants()).limits.attribute;
  return lines.flatMap((raw): MaskLine[] => {
    const { key, max = 0 } = raw;
    const type = Number(raw.type);
    if (!key || type === DUMMY) return [];
    const isClosedList = !TYPES[type] && raw.onlyBuzzwords && !raw.serverScriptName;
    return [
      {
        id: Number(raw.id),
        key,
        ...(TYPES[type] ?? { kind: 'text' }),
        maxLength: max > 0 ? Math.min(max, longestValue) : longestValue,
        ...commonTraits(raw),
        ...(type === SERVER_NUMBER && { serverSeparator: ix.decimalSeparator }),
        ...(isClosedList && { keywordList: key }),
        ...(dataOrganisation === TABLE_ORGANISATION && !raw.valueArray && { takesOneValue: true }),
        ...(raw.required && { isRequired: true }),
        ...(raw.inheritFromParent && { isInherited: true }),
      },
    ];
  });
}
