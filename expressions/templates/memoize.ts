const CAPACITY = 500;

/** Caches a pure function. The keys can come from users, so the cache is bounded: it is cleared when it is full. */
export function memoize<Keys extends string[], Result>(compute: (...keys: Keys) => Result): (...keys: Keys) => Result {
  const cache = new Map<string, { result: Result }>();
  return (...keys) => {
    const key = keys.join('\0');
    let entry = cache.get(key);
    if (!entry) {
      entry = { result: compute(...keys) };
      if (cache.size >= CAPACITY) cache.clear();
      cache.set(key, entry);
    }
    return entry.result;
  };
}
