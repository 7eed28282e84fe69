import type { MaskLine } from '../../planning/mask-line';
import type { Ix } from './connection';

export interface RawLine {
  id: number;
  key?: string;
  type?: number;
  max?: number;
}

const LINE_KINDS: Record<number, MaskLine['kind']> = {
  3002: 'number',
  3004: 'date',
  3008: 'number',
  3009: 'number',
  3010: 'number',
  3011: 'number',
  3012: 'number',
  3013: 'integer',
  3014: 'integer',
  3015: 'number',
  3016: 'number',
};

export async function toLines(ix: Ix, lines: RawLine[], _dataOrganisation: number): Promise<MaskLine[]> {
  const longestValue = (await ix.constants()).limits.attribute;
  return lines.flatMap(({ id, key, type = 0, max = 0 }) => {
    const maxLength = max > 0 ? Math.min(max, longestValue) : longestValue;
    return key ? [{ id: Number(id), key, kind: LINE_KINDS[type] ?? 'text', maxLength }] : [];
  });
}
