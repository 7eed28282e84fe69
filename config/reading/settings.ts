import { resolve } from 'node:path';
import {
  type applicationSchema,
  connectionSchema,
  geocodingSchema,
  pushSchema,
  storageSchema,
} from '../schema/settings';
import { parseWebUrl } from '../schema/values';
import { isUrl, resolveStorage, type Storage } from '../storage';
import type { Node } from '../syntax/nodes';
import type { Application, Connection, Geocoding, PushSettings } from '../types';
import { Catalog } from './catalog';
import { type Checked, check, toSettings } from './check';
import type { GeocodingService } from './compiler';
import { isOtherType, type Reader } from './reader';

type Written = Checked<typeof applicationSchema>;

export function readApplication(application: Written, geocoding: Geocoding | undefined, reader: Reader): Application {
  return {
    locale: application.locale.value,
    timeZone: application.timeZone?.value ?? new Intl.DateTimeFormat().resolvedOptions().timeZone ?? 'UTC',
    publicMode: application.publicMode.value,
    push: readPush(application, reader),
    geocoding,
  };
}

function readPush(application: Written, reader: Reader): PushSettings {
  const { push, publicMode } = application;
  const isWanted = application.present.has('push') && push.enabled.value;
  if (isWanted && publicMode.value) reader.report('notice', push.place, 'Push notifications are off in public mode.');
  const subject = isWanted && !publicMode.value ? readSubject(push, reader) : undefined;
  const { push_service_subject: _, ...settings } = toSettings(pushSchema, push);
  return { ...settings, enabled: subject !== undefined, subject };
}

function readSubject(push: Checked<typeof pushSchema>, reader: Reader): string | undefined {
  const subject = push.push_service_subject;
  const example = 'such as mailto:it@example.com or https://portal.example.com';
  if (!subject) {
    if (push.present.has('push_service_subject')) return undefined;
    const [severity, state] = push.present.has('enabled')
      ? (['error', 'need'] as const)
      : (['warning', 'stay off without'] as const);
    reader.report(severity, push.place, `Push notifications ${state} a push_service_subject. Add one, ${example}.`);
    return undefined;
  }
  const address = /^mailto:([^\s@<>:/]+@([^\s@<>]+))$/i.exec(subject.value);
  const url = parseWebUrl(subject.value);
  if (!address && url?.protocol !== 'https:' && url?.protocol !== 'http:') {
    reader.error(subject, `push_service_subject must be a mailto: or https: URL, ${example}.`);
    return undefined;
  }
  if (/(^|\.)localhost$/i.test(address?.[2] ?? url?.hostname ?? '')) {
    const message = "Apple's push service refuses a push_service_subject on localhost, so Safari and iOS get nothing.";
    reader.warn(subject, `${message} Use a real address, ${example}.`);
  }
  if (url?.protocol === 'http:') {
    reader.warn(
      subject,
      `Web Push knows no http: push_service_subject, so it is sent with https:. Use one ${example}.`,
    );
  }
  return subject.value.replace(/^\w+/, (scheme) => scheme.toLowerCase().replace(/^http$/, 'https'));
}

export function readStorage(storage: Checked<typeof storageSchema>, folder: string, reader: Reader): Storage {
  const locations = Object.entries(toSettings(storageSchema, storage));
  const absolute = locations.map(([key, path]) => [key, path && (isUrl(path) ? path : resolve(folder, path))]);
  return resolveStorage(Object.fromEntries(absolute), reader.env);
}

/** Portrait keeps settings of its own under the same key, and they must not stop its file from loading. */
export function readGeocoding(node: Node | undefined, outer: Reader): GeocodingService {
  if (!node) return { errors: [] };
  const reader = outer.collecting();
  const geocoding = check(geocodingSchema, node, 'geocoding', reader);
  const settings = geocoding && toSettings(geocodingSchema, geocoding);
  if (settings?.provider === 'google' && geocoding?.present.has('apiKey') === false) {
    reader.error(geocoding.place, 'geocoding lacks "apiKey", which Google needs. Add it.');
  }
  const [firstError] = reader.problems.filter(({ severity }) => severity === 'error');
  if (!firstError) {
    outer.reportAll(reader.problems);
    return { settings, errors: [] };
  }
  outer.report('notice', node, `geocoding is skipped, so addressToLatLng cannot be used: ${firstError.message}`);
  return { errors: reader.problems };
}

export function readConnections(nodes: Node[], outer: Reader): Catalog<Connection> {
  const connections = new Catalog<Connection>('connection', 'connections.connection');
  for (const node of nodes) {
    const id = outer.peek(node, 'id');
    const type = outer.peek(node, 'type');
    const reader = outer.forItem('Connection', id);
    if (isOtherType(type)) {
      reader.skip(node, `its type is ${type.shown} and not ELO`);
      connections.skip(id);
    } else {
      const written = check(connectionSchema, node, 'The connection', reader);
      connections.add(id, written && toSettings(connectionSchema, written), reader);
    }
  }
  return connections;
}
