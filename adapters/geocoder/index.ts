import { LRUCache } from 'lru-cache';
import { Agent, request } from 'undici';
import type { Geocoding } from '../../config/types';
import type { Geocode } from '../../expressions/types';
import { GeocoderError } from './errors';
import { PROVIDERS, type ProviderAnswer, requestUrl } from './providers';
import { createRateLimit } from './rate-limit';

export { GeocoderError } from './errors';

const CACHED_ADDRESSES = 10_000;
const CACHE_TTL_MS = 86_400_000;
/** Longer text is no address, and the service's refusal of the URL would look like a fault in the configuration. */
const MAX_ADDRESS_BYTES = 1_000;
// Nominatim's usage policy bars the stock User-Agent of an HTTP library.
const HEADERS = { 'user-agent': 'Pilcrow (pilcrow-elo)', accept: 'application/json' };
const MAX_ANSWER_BYTES = 1_000_000;
const MAX_ERROR_LENGTH = 300;

/** The cache and the rate limit belong to the returned function, so a process should create one and share it. */
export function createGeocoder(settings: Geocoding): Geocode {
  const lookUp = createLookUp(settings);
  // The cache holds promises, so that concurrent look-ups of an address share one request.
  const cache = new LRUCache<string, ReturnType<Geocode>>({ max: CACHED_ADDRESSES, ttl: CACHE_TTL_MS });

  return async (written) => {
    const address = written.replace(/[\s\p{Cc}]+/gu, ' ').trim();
    if (address === '' || Buffer.byteLength(address) > MAX_ADDRESS_BYTES) return undefined;
    let place = cache.get(address);
    if (!place) {
      place = lookUp(address);
      cache.set(address, place);
      place.catch(() => cache.delete(address));
    }
    return place;
  };
}

/** Looks an address up without a cache, within the rate limit. */
function createLookUp(settings: Geocoding): Geocode {
  const { provider, timeoutMs } = settings;
  const rateLimit = createRateLimit(settings.requestsPerSecond);
  const dispatcher = new Agent({ connectTimeout: timeoutMs, maxResponseSize: MAX_ANSWER_BYTES });

  async function send(url: URL): Promise<ProviderAnswer> {
    const signal = AbortSignal.timeout(timeoutMs);
    try {
      const { statusCode, headers, body } = await request(url, { dispatcher, signal, headers: HEADERS });
      const pauseSeconds = Number(headers['retry-after']);
      if (isTransient(statusCode) && pauseSeconds > 0) rateLimit.pause(pauseSeconds * 1000);
      return interpret(provider, statusCode, await body.text());
    } catch (error) {
      const { message, code } = error as NodeJS.ErrnoException;
      return { error: signal.aborted ? `no answer within ${timeoutMs} ms` : message || String(code), transient: true };
    }
  }

  return async (address) => {
    const url = requestUrl(settings, address);
    await rateLimit.acquire();
    const answer = await send(url);
    if ('place' in answer) return answer.place;
    const reason = redactKeys(answer.error, url).slice(0, MAX_ERROR_LENGTH);
    throw new GeocoderError(`The geocoder at ${url.origin} failed: ${reason}`, answer.transient);
  };
}

function isTransient(status: number): boolean {
  return status === 408 || status === 429 || status >= 500;
}

function interpret(provider: Geocoding['provider'], status: number, text: string): ProviderAnswer {
  const answer = PROVIDERS[provider].read(parseJson(text));
  if (answer && (status === 200 || (status === 404 && 'place' in answer))) return answer;
  const advice = `check application.geocoding, as this is no answer of a ${provider} service`;
  const detail = answer && 'error' in answer ? answer.error : !isTransient(status) && advice;
  return { error: detail ? `HTTP ${status}: ${detail}` : `HTTP ${status}`, transient: isTransient(status) };
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/** A service may quote the request, whose key is `apiKey` or a parameter of the configured URL. */
function redactKeys(text: string, url: URL): string {
  return [...url.searchParams]
    .filter(([name, value]) => /key|token|secret|signature/i.test(name) && value !== '')
    .flatMap(([, key]) => [key, encodeURIComponent(key), new URLSearchParams({ '': key }).toString().slice(1)])
    .reduce((rest, key) => rest.replaceAll(key, '***'), text);
}
