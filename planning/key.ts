import type { Finding } from '../contract/report';
import type { Submission } from '../contract/submission';
import { isBlank, ownValue, quote } from '../expressions/values';
import { Rejection } from './findings';
import { type Form, fieldsOf } from './form';

/** The field that names the object to update or delete. */
export const KEY_FIELD = 'key';

const ROOT_ID = 1;
const MAX_ID = 2 ** 31 - 1;
const GUID = /^[\dA-F]{8}(?:-[\dA-F]{4}){3}-[\dA-F]{12}$/;

/** The key as digits or as `(GUID)`. ELO would also take a path or a search as an id, so nothing else may pass. */
export function readKey(form: Form, submission: Submission): string {
  const key = parseKey(form, submission);
  if (typeof key !== 'string') throw new Rejection([key]);
  return key;
}

export function parseKey(form: Form, submission: Submission): string | Finding {
  const declared = fieldsOf(form.dialog).find(({ name }) => name === KEY_FIELD);
  const submitted = ownValue(submission.fields, KEY_FIELD);
  const given = submitted === undefined ? declared?.defaultValue : submitted;
  if (isBlank(given)) return problem('key-missing', 'is empty, but must hold the id or GUID of an object in ELO');

  // An Entry field sends its selection as a list.
  const value: unknown = Array.isArray(given) && given.length === 1 ? given[0] : given;
  const text = typeof value === 'string' || typeof value === 'number' ? String(value).trim() : '';
  const guid = text.replace(/^\((.{36})\)$/, '$1').toUpperCase();
  if (GUID.test(guid) && /^[ -~]+$/.test(text)) return `(${guid})`;
  if (!/^\d+$/.test(text) || Number(text) > MAX_ID) {
    return problem('key-invalid', `must hold the id or GUID of an object in ELO, not ${quote(given)}`);
  }
  if (Number(text) <= ROOT_ID) {
    return problem('key-invalid', `is ${quote(text)}, but the root (1) and the Chaosablage (0) cannot be changed`);
  }
  return String(Number(text));
}

function problem(code: string, fault: string): Finding {
  return { code, message: `The field "${KEY_FIELD}" ${fault}.`, subject: KEY_FIELD };
}
