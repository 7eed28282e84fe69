import { z } from 'zod';
import type { Geocoding } from '../../config/types';
import type { Coordinates } from '../../expressions/types';

/** What an answer says: a place, that there is none (`undefined`), or what went wrong. */
export type ProviderAnswer = { place: Coordinates | undefined } | { error: string; transient: boolean };

interface Provider {
  /** The endpoint's path below the service's base. */
  path: string;
  /** Matches a path that is an endpoint already. */
  endpoint: RegExp;
  query(address: string): Record<string, string>;
  /** Returns nothing for an answer that is not in this provider's format. */
  read(json: unknown): ProviderAnswer | undefined;
}

const degrees = (limit: number): z.ZodType<number> =>
  z.union([z.number(), z.string().trim().min(1).transform(Number)]).refine((angle) => Math.abs(angle) <= limit);

const nominatimPlaces = z.array(z.object({ lat: degrees(90), lon: degrees(180) }));
const nominatimError = z.object({
  error: z.union([z.string(), z.object({ message: z.string() }).transform(({ message }) => message)]),
});

const nominatim: Provider = {
  path: '/search',
  endpoint: /\/search(\.php)?$/,
  // Compatible services all know `json`, but not all know `jsonv2`.
  query: (address) => ({ q: address, format: 'json', limit: '1' }),
  read(json) {
    const places = nominatimPlaces.safeParse(json).data;
    if (places) return { place: places[0] && { latitude: places[0].lat, longitude: places[0].lon } };
    const error = nominatimError.safeParse(json).data?.error;
    // LocationIQ says this, with a 404, where Nominatim gives an empty list.
    if (error === 'Unable to geocode') return { place: undefined };
    return error === undefined ? undefined : { error, transient: false };
  },
};

const googleAnswer = z.object({
  status: z.string(),
  error_message: z.string().optional(),
  results: z
    .array(z.object({ geometry: z.object({ location: z.object({ lat: degrees(90), lng: degrees(180) }) }) }))
    .optional(),
});

// Not OVER_DAILY_LIMIT: despite its name, that mostly means a bad key or a billing problem.
const GOOGLE_TRANSIENT = ['OVER_QUERY_LIMIT', 'UNKNOWN_ERROR'];

const google: Provider = {
  path: '/maps/api/geocode/json',
  endpoint: /\/json$/,
  query: (address) => ({ address }),
  read(json) {
    const answer = googleAnswer.safeParse(json).data;
    if (!answer) return undefined;
    const { status, error_message: detail, results } = answer;
    if (status === 'ZERO_RESULTS') return { place: undefined };
    if (status !== 'OK') {
      return { error: detail ? `${status}: ${detail}` : status, transient: GOOGLE_TRANSIENT.includes(status) };
    }
    const location = results?.[0]?.geometry.location;
    return location && { place: { latitude: location.lat, longitude: location.lng } };
  },
};

export const PROVIDERS: Record<Geocoding['provider'], Provider> = { nominatim, google };

/** Completes the configured URL, which may hold any leading part of the endpoint's path, and a query of its own. */
export function requestUrl({ provider: name, url: configured, apiKey }: Geocoding, address: string): URL {
  const provider = PROVIDERS[name];
  const url = new URL(configured);
  const base = url.pathname.replace(/\/+$/, '');
  const steps = provider.path.split('/');
  const present = steps.findLastIndex((_, last) => base.endsWith(steps.slice(0, last + 1).join('/')));
  url.pathname = provider.endpoint.test(base) ? base : [base, ...steps.slice(present + 1)].join('/');
  for (const [parameter, value] of Object.entries(provider.query(address))) url.searchParams.set(parameter, value);
  if (apiKey) url.searchParams.set('key', apiKey);
  return url;
}
