import { once } from 'node:events';
import { createServer, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { inspect } from 'node:util';
import { expect, onTestFinished, test, vi } from 'vitest';
import { createGeocoder, GeocoderError } from '../../../adapters/geocoder';
import { createRateLimit } from '../../../adapters/geocoder/rate-limit';
import type { Geocoding } from '../../../config/types';

// Sleeping moves the clock that the rate limit reads, so no test waits or depends on the machine's speed.
const clock = vi.hoisted(() => ({ now: 0 }));
vi.mock('node:timers/promises', () => ({
  setTimeout: async (ms: number) => {
    await new Promise(setImmediate);
    clock.now += ms;
  },
}));
vi.spyOn(performance, 'now').mockImplementation(() => clock.now);

const VIENNA = { latitude: 48.20871, longitude: 16.37267 };
const FOUND = {
  nominatim: [{ place_id: 1, lat: '48.2087100', lon: '16.3726700', display_name: 'Stephansplatz' }],
  google: { status: 'OK', results: [{ geometry: { location: { lat: 48.20871, lng: 16.37267 } } }] },
};

type Reply = (response: ServerResponse, url: URL) => unknown;
const json =
  (body: unknown, status = 200, headers = {}): Reply =>
  (response) =>
    response.writeHead(status, headers).end(JSON.stringify(body));

/** A local service that gives `replies` in turn, and then the last one again. */
async function setUp({ url = '', ...settings }: Partial<Geocoding>, ...replies: Reply[]) {
  const requests: { url: URL; userAgent?: string }[] = [];
  const server = createServer((request, response) => {
    const url = new URL(String(request.url), 'http://127.0.0.1');
    (replies[requests.length] ?? replies.at(-1))(response, url);
    requests.push({ url, userAgent: request.headers['user-agent'] });
  }).listen(0, '127.0.0.1');
  onTestFinished(() => server.close().closeAllConnections());
  await once(server, 'listening');
  const origin = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  const defaults = { provider: 'nominatim', requestsPerSecond: 1, timeoutMs: 30_000 } as const;
  return { requests, geocode: createGeocoder({ ...defaults, ...settings, url: origin + url }) };
}

test.each([
  ['nominatim', '', '/search'],
  ['nominatim', '/osm/', '/osm/search'],
  ['nominatim', '/search/', '/search'],
  ['nominatim', '/v1/search.php', '/v1/search.php'],
  ['google', '/', '/maps/api/geocode/json'],
  ['google', '/maps/api', '/maps/api/geocode/json'],
  ['google', '/proxy/maps/api/geocode/', '/proxy/maps/api/geocode/json'],
  ['google', '/maps/api/geocode/json', '/maps/api/geocode/json'],
] as const)('%s at "%s" is asked at %s', async (provider, url, path) => {
  const { geocode, requests } = await setUp({ provider, url }, json(FOUND[provider]));
  expect(await geocode('Stephansplatz 1')).toEqual(VIENNA);
  expect(requests[0].url.pathname).toBe(path);
});

test.each([
  ['nominatim', { q: 'Straße 1&key=x#+', format: 'json', limit: '1' }],
  ['google', { address: 'Straße 1&key=x#+' }],
] as const)("%s gets the address as text, the key, the URL's query and our name", async (provider, query) => {
  const { geocode, requests } = await setUp({ provider, url: '/?region=at', apiKey: 'k' }, json(FOUND[provider]));
  await geocode('Straße 1&key=x#+');
  expect(Object.fromEntries(requests[0].url.searchParams)).toEqual({ ...query, region: 'at', key: 'k' });
  expect(requests[0].userAgent).toContain('Pilcrow');
});

test.each([
  ['nominatim', 200, []],
  ['nominatim', 404, { error: 'Unable to geocode' }],
  ['google', 200, { status: 'ZERO_RESULTS', results: [] }],
] as const)('%s: %i with %j is an unknown address, and is remembered', async (provider, status, body) => {
  const { geocode, requests } = await setUp({ provider }, json(body, status));
  expect([await geocode('Atlantis'), await geocode('Atlantis')]).toEqual([undefined, undefined]);
  expect(requests).toHaveLength(1);
});

test.each([
  ['nominatim', 429, 'slow down', true, 'HTTP 429'],
  ['nominatim', 503, [], true, 'HTTP 503'],
  ['nominatim', 403, 'blocked', false, 'HTTP 403'],
  ['nominatim', 404, 'no such page', false, 'check application.geocoding'],
  ['nominatim', 302, '', false, 'HTTP 302'],
  ['nominatim', 400, { error: { code: 400, message: 'Bad parameter' } }, false, 'Bad parameter'],
  ['nominatim', 200, [{ lat: '', lon: '1' }], false, 'no answer of a nominatim'],
  ['nominatim', 200, [{ lat: '91', lon: '1' }], false, 'no answer of a nominatim'],
  ['nominatim', 200, [{ lat: 'north', lon: '1' }], false, 'no answer of a nominatim'],
  ['google', 200, { status: 'OVER_QUERY_LIMIT' }, true, 'OVER_QUERY_LIMIT'],
  ['google', 200, { status: 'UNKNOWN_ERROR' }, true, 'UNKNOWN_ERROR'],
  ['google', 200, { status: 'OVER_DAILY_LIMIT' }, false, 'OVER_DAILY_LIMIT'],
  ['google', 200, { status: 'REQUEST_DENIED', error_message: 'Bad key' }, false, 'REQUEST_DENIED: Bad key'],
  ['google', 400, { status: 'INVALID_REQUEST' }, false, 'INVALID_REQUEST'],
  ['google', 200, { status: 'OK', results: [] }, false, 'no answer of a google'],
] as const)(
  '%s: %i with %j fails (transient: %s), and is asked again',
  async (provider, status, body, transient, text) => {
    const { geocode } = await setUp({ provider }, json(body, status, { location: '/moved' }), json(FOUND[provider]));
    const error = await geocode('Wien').catch((reason) => reason);
    expect(error).toBeInstanceOf(GeocoderError);
    expect(error).toMatchObject({ transient, message: expect.stringContaining(text) });
    expect(await geocode('Wien')).toEqual(VIENNA);
  },
);

test.each<[string, Reply]>([
  ['no answer', () => {}],
  ['half an answer', (response) => response.write('[')],
  ['a closed connection', (response) => response.destroy()],
])('%s is transient', async (_, reply) => {
  const { geocode } = await setUp({ timeoutMs: 100 }, reply);
  await expect(geocode('Wien')).rejects.toMatchObject({ name: 'GeocoderError', transient: true });
});

test('no error holds a key, even when the service quotes it', async () => {
  const quoting: Reply = (response, url) =>
    json({ error: `${url.search} ${url.searchParams.get('key')}` }, 401)(response, url);
  const { geocode } = await setUp({ apiKey: 'hush one/+', url: '/?api_key=hush2' }, quoting);
  const error = await geocode('Wien').catch((reason) => reason);
  expect(error.message).toContain('key=***');
  expect(inspect(error)).not.toContain('hush');
});

test('one request serves everyone who asks for an address, and none is made for what is no address', async () => {
  const { geocode, requests } = await setUp({}, json(FOUND.nominatim));
  expect(await Promise.all(['a b', ' a\nb ', '__proto__'].map(geocode))).toEqual([VIENNA, VIENNA, VIENNA]);
  expect(await Promise.all(['a b', ' ', 'x'.repeat(1_001)].map(geocode))).toEqual([VIENNA, undefined, undefined]);
  expect(requests).toHaveLength(2);
});

test('sends nothing during a Retry-After', async () => {
  const { geocode, requests } = await setUp({}, json('', 429, { 'retry-after': '120' }), json(FOUND.nominatim));
  await expect(geocode('a')).rejects.toThrow('HTTP 429');
  await expect(geocode('b')).rejects.toMatchObject({ transient: true, message: expect.stringContaining('120 s') });
  expect(requests).toHaveLength(1);
  clock.now += 120_000;
  expect(await geocode('b')).toEqual(VIENNA);
});

test('the rate limit spaces requests evenly', async () => {
  const { acquire } = createRateLimit(4);
  const start = clock.now;
  const times = await Promise.all([1, 2, 3].map(() => acquire().then(() => clock.now - start)));
  expect(times).toEqual([0, 250, 500]);
});

test('a look-up that would wait too long fails as transient', async () => {
  const { geocode, requests } = await setUp({ requestsPerSecond: 0.1 }, json(FOUND.nominatim));
  const results = await Promise.allSettled([...'abcde'].map(geocode));
  expect(results.at(-1)).toMatchObject({ reason: { transient: true } });
  expect(requests).toHaveLength(4);
});
