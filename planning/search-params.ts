import { type Association, findTargets, rowsIn, valuesInColumn } from './associations';

/**
 * Whether each key has a value that fits its pattern. Case does not count, as in ELO's own search. A line's
 * bare key stands for that line in any association.
 */
export function matchesSearchParams(
  params: { key: string; value: string }[],
  attributes: Record<string, string[]>,
  associations?: Association[],
): boolean {
  const valuesOf = (key: string): string[] =>
    associations
      ? findTargets(associations, key).flatMap(({ association, line }) =>
          line ? valuesInColumn(rowsIn(attributes, association), line.key) : [],
        )
      : (Object.entries(attributes).find(([name]) => name.toUpperCase() === key.toUpperCase())?.[1] ?? []);
  return params.every(({ key, value: pattern }) => {
    // A date reaches us with dashes, and a pattern written for ELO has none.
    const spellings = valuesOf(key).flatMap((value) =>
      /^\d{4}-\d\d-\d\d$/.test(value) ? [value, value.replaceAll('-', '')] : value,
    );
    return spellings.some((value) => fits([...value.toLowerCase()], [...pattern.toLowerCase()]));
  });
}

/** `*` is any text and `?` one character. No regular expression, whose backtracking a submitted value could drive. */
function fits(text: string[], pattern: string[]): boolean {
  let reachable = [true, ...text.map(() => false)];
  for (const symbol of pattern) {
    const first = reachable.indexOf(true);
    if (first < 0) return false;
    reachable = reachable.map((_, end, before) =>
      symbol === '*' ? end >= first : before[end - 1] === true && (symbol === '?' || symbol === text[end - 1]),
    );
  }
  return reachable.at(-1) === true;
}
