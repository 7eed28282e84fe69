const MAX_RETRY_AFTER_MS = 86_400_000;

/** The wait that a `Retry-After` header asks for, in milliseconds. */
export function parseRetryAfter(header: unknown): number | undefined {
  if (typeof header !== 'string') return undefined;
  const text = header.trim();
  const ms = /^\d+$/.test(text) ? Number(text) * 1000 : parseHttpDate(text) - Date.now();
  return Number.isNaN(ms) ? undefined : Math.min(Math.max(ms, 0), MAX_RETRY_AFTER_MS);
}

/** All three formats begin with the weekday and mean GMT, though one does not say so. `Date.parse` alone takes "-1". */
function parseHttpDate(text: string): number {
  return /^[a-z]{3}/i.test(text) ? Date.parse(text.replace(/(:\d\d \d{4})$/, '$1 GMT')) : Number.NaN;
}
