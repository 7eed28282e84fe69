const FACTOR = 4;
const LONGEST_MS = 30_000;

/** The pause before a query is repeated. It is longer after a slow one, so that a large backlog does not keep Temporal busy. */
export function pauseAfter(tookMs: number, usualMs: number): number {
  return Math.ceil(Math.max(usualMs, Math.min(FACTOR * tookMs, LONGEST_MS)));
}
