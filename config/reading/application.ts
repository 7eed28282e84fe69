import { resolve } from 'node:path';
import { type applicationSchema, pushSchema, storageSchema } from '../schema/application';
import { parseWebUrl } from '../schema/values';
import { isUrl, resolveStorage, type Storage } from '../storage';
import type { Application, Geocoding, PushSettings } from '../types';
import { type Checked, toSettings } from './check';
import type { Scope } from './scope';

type Written = Checked<typeof applicationSchema>;

export function readApplication(application: Written, geocoding: Geocoding | undefined, scope: Scope): Application {
  return {
    locale: application.locale.value,
    timeZone: application.timeZone?.value ?? new Intl.DateTimeFormat().resolvedOptions().timeZone ?? 'UTC',
    publicMode: application.publicMode.value,
    push: readPush(application, scope),
    geocoding,
  };
}

function readPush(application: Written, scope: Scope): PushSettings {
  const { push, publicMode } = application;
  const isWanted = application.present.has('push') && push.enabled.value;
  if (isWanted && publicMode.value) scope.report('notice', push.place, 'Push notifications are off in public mode.');
  const subject = isWanted && !publicMode.value ? readSubject(push, scope) : undefined;
  const { push_service_subject: _, ...settings } = toSettings(pushSchema, push);
  return { ...settings, enabled: subject !== undefined, subject };
}

function readSubject(push: Checked<typeof pushSchema>, scope: Scope): string | undefined {
  const subject = push.push_service_subject;
  const example = 'such as mailto:it@example.com or https://portal.example.com';
  if (!subject) {
    if (push.present.has('push_service_subject')) return undefined;
    const [severity, state] = push.present.has('enabled')
      ? (['error', 'need'] as const)
      : (['warning', 'stay off without'] as const);
    scope.report(severity, push.place, `Push notifications ${state} a push_service_subject. Add one, ${example}.`);
    return undefined;
  }
  const address = /^mailto:([^\s@<>:/]+@([^\s@<>]+))$/i.exec(subject.value);
  const url = parseWebUrl(subject.value);
  if (!address && url?.protocol !== 'https:') {
    scope.report('error', subject, `push_service_subject must be a mailto: or https: URL, ${example}.`);
    return undefined;
  }
  if (/(^|\.)localhost$/i.test(address?.[2] ?? url?.hostname ?? '')) {
    const message = "Apple's push service refuses a push_service_subject on localhost, so Safari and iOS get nothing.";
    scope.report('warning', subject, `${message} Use a real address, ${example}.`);
  }
  return subject.value.replace(/^\w+/, (scheme) => scheme.toLowerCase());
}

export function readStorage(storage: Checked<typeof storageSchema>, folder: string, scope: Scope): Storage {
  const locations = Object.entries(toSettings(storageSchema, storage));
  const absolute = locations.map(([key, path]) => [key, path && (isUrl(path) ? path : resolve(folder, path))]);
  return resolveStorage(Object.fromEntries(absolute), scope.env);
}
