import type { Connection, Source } from '../types';
import type { Catalog } from './catalog';
import type { GeocodingService } from './compiler';
import type { Scope, Setting } from './scope';

/** What forms, sources and sections may refer to. */
export interface Context {
  /** The configuration file, as the user named it. */
  file: string;
  read(file: string): Promise<string>;
  geocoding: GeocodingService;
  customFields: string[];
  connections: Catalog<Connection>;
  sources: Catalog<Source>;
}

export function requireEloConnection(
  reference: Setting | undefined,
  connections: Catalog<Connection>,
  scope: Scope,
): void {
  connections.require(reference, scope);
  if (reference && connections.isSkipped(reference)) {
    scope.report('error', reference, `The connection ${reference.shown} is not of type ELO. Name one that is.`);
  }
}
