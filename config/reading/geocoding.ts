import { geocodingSchema } from '../schema/application';
import type { Node } from '../syntax/nodes';
import { check, toSettings } from './check';
import type { GeocodingService } from './compiler';
import { Scope } from './scope';

/** Portrait keeps settings of its own under the same key, and they must not stop its file from loading. */
export function readGeocoding(node: Node | undefined, outer: Scope): GeocodingService {
  if (!node) return { faults: [] };
  const scope = new Scope(outer.env, []);
  const geocoding = check(geocodingSchema, node, 'geocoding', scope);
  const settings = geocoding && toSettings(geocodingSchema, geocoding);
  if (settings?.provider === 'google' && geocoding?.present.has('apiKey') === false) {
    scope.report('error', geocoding.place, 'geocoding lacks "apiKey", which Google needs. Add it.');
  }
  const [fault] = scope.problems.filter(({ severity }) => severity === 'error');
  if (!fault) {
    outer.adopt(scope.problems);
    return { settings, faults: [] };
  }
  outer.report('notice', node, `geocoding is skipped, so addressToLatLng cannot be used: ${fault.message}`);
  return { faults: scope.problems };
}
