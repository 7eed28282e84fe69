import type { Entry } from '../../contract/entries';
import { compose } from '../../expressions/values';

/**
 * Whether a subscriber would see no change. 0.1.0 had no built-in fields and computed some values differently, so
 * against an entry that it stored, only what comes from ELO counts.
 */
export function isSameEntry(content: string | null, entry: Entry | undefined, computed: string[] = []): boolean {
  if (content === null || !entry) return false;
  const stored = JSON.parse(content) as Entry;
  const isUpgrade = !stored.builtIn && entry.builtIn !== undefined;
  const ignored = isUpgrade ? computed : [];
  const comparable = ({ key, name, data }: Entry): string => {
    const parts = [{ key, name }, data].map((part) =>
      Object.entries(part).filter(([field]) => !ignored.includes(field)),
    );
    return JSON.stringify(parts, isUpgrade ? withoutPadding : undefined);
  };
  return comparable(stored) === comparable(entry);
}

/** 0.1.0 read a line with fixed decimals as ELO spelt it, such as `12,5` for today's `12.50`. */
function withoutPadding(_: string, value: unknown): unknown {
  const isDecimal = typeof value === 'string' && /^-?\d+[.,]\d+$/.test(value);
  return isDecimal ? value.replace(',', '.').replace(/\.?0*$/, '') : value;
}

export function searchTextOfEntry(entry: Entry | undefined): string {
  return searchTextOf(entry && [entry.key, entry.name, entry.data]);
}

export function searchTextOf(value: unknown): string {
  if (typeof value === 'object')
    return Object.values(value ?? {})
      .map(searchTextOf)
      .join('\n');
  // PostgreSQL's text cannot hold NUL.
  return compose(String(value ?? ''))
    .toLowerCase()
    .replaceAll('\0', '');
}
