import type { Submission } from '../contract/submission';
import type { Fields, Scopes } from '../expressions/types';
import { attributeFields } from './associations';
import { splitOrigin } from './entry-origin';
import type { Form } from './form';
import { KEY_FIELD } from './key';
import type { PlanningContext } from './types';

export const USER_PREFIX = 'PORTRAIT_USER_';
export const ORIGIN_PREFIX = 'ORIGIN_';

export function hasReservedPrefix(name: string): boolean {
  return name.startsWith(USER_PREFIX) || name.startsWith(ORIGIN_PREFIX);
}

/** What is known of the user and the present object. No submitted field can set these. */
export function trustedVariables({ customFields }: Form, { user }: Submission, { origin }: PlanningContext): Fields {
  const declared = customFields.map((name) => [name, undefined] as const);
  const custom = [...declared, ...Object.entries(user?.customFields ?? {})].filter(
    ([name]) => !hasReservedPrefix(name) && name !== KEY_FIELD,
  );
  const details = Object.entries({ ID: user?.id, NAME: user?.name, EMAIL: user?.email, ROLE: user?.role });
  const { attributes, entry } = splitOrigin(origin?.attributes ?? {});
  const present = { ...entry, ...attributeFields(attributes, origin?.associations) };
  return Object.fromEntries([
    ...custom,
    ...details.map(([name, value]) => [USER_PREFIX + name, value ?? '']),
    ...Object.entries(present).map(([key, value]) => [ORIGIN_PREFIX + key, value]),
  ]);
}

export function scopesOf(submission: Submission, fileNames: string[], context: PlanningContext): Scopes {
  const { id, now, sharedStore, deploy } = context;
  const meta = { id, form: submission.form, time: now.toISOString(), user: submission.user, attachments: fileNames };
  return { meta, sharedStore, deploy };
}
