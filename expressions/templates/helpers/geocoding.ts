import { ExpressionError } from '../../errors';
import type { Geocode } from '../../types';
import { TEMPLATE_LIMITS } from '../limits';
import { toFixed } from '../numbers/decimal';
import type { RenderState } from '../render-state';
import { describe, isAbsentOrBlank, printValue } from '../values';
import type { Call, Helper } from './helper';

export const geocodingHelpers: Record<string, Helper> = {
  addressToLatLng: { arity: [1, 1], usesGeocoder: true, run: addressToLatLng },
};

function addressToLatLng({ args: [value], state }: Call): string | Promise<string> {
  const { addresses, options } = state;
  if (!options.geocode)
    throw new ExpressionError('There is no geocoder: configure application.geocoding to look up the address');
  const address = isAbsentOrBlank(value) ? '' : printValue(value).trim();
  const known = address === '' ? '' : addresses.get(address);
  if (known !== undefined) return known;
  if (addresses.size >= TEMPLATE_LIMITS.addresses) {
    throw new ExpressionError(`The template looks up more than the limit of ${TEMPLATE_LIMITS.addresses} addresses`);
  }
  return geocodeAddress(address, options.geocode, state);
}

async function geocodeAddress(address: string, geocode: Geocode, { addresses, options }: RenderState): Promise<string> {
  const place = await geocode(address);
  if (!place)
    options.onWarning?.({ code: 'address-not-found', message: `The address ${describe(address)} was not found` });
  const text = place ? `${toFixed(place.latitude, 6)}, ${toFixed(place.longitude, 6)}` : '';
  addresses.set(address, text);
  return text;
}
