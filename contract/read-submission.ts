import { HARD_LIMITS } from './limits';
import type { Attachment, Submission, User } from './submission';
import { isWellFormed } from './well-formed';

/** The input is no Submission, or is beyond a limit. */
export class MalformedSubmission extends Error {
  override readonly name = 'MalformedSubmission';

  constructor(
    readonly code: 'malformed-submission' | 'submission-too-large',
    message: string,
  ) {
    super(message);
  }
}

type Json = Record<string, unknown>;

/**
 * Checks the shape and size of what any SDK may have sent, reading `null` as absent. It runs inside the workflow, where
 * any other exception would fail the workflow task for ever, so depth is checked before anything recursive.
 */
export function readSubmission(input: unknown): Submission {
  const { form, fields, user, attachments } = members(input, 'The submission', [
    'form',
    'fields',
    'user',
    'attachments',
  ]);
  checkSize(input);
  return {
    form: text(form, 'form'),
    fields: readFields(fields),
    ...(user == null ? {} : { user: readUser(user) }),
    ...(attachments == null ? {} : { attachments: readAttachments(attachments) }),
  };
}

export function checkSubmissionId(id: string): void {
  if (id.trim() === '' || /\p{Cc}/u.test(id)) throw malformed('A submission id must be one line of text.');
  if (!isWellFormed(id)) throw malformed('The submission id holds half of a character (a lone UTF-16 surrogate).');
  atMost(new TextEncoder().encode(id).length, HARD_LIMITS.idBytes, 'bytes in its id');
}

export function checkSize(input: unknown): void {
  checkNesting(input);
  const bytes = new TextEncoder().encode(JSON.stringify(input)).length;
  atMost(bytes, HARD_LIMITS.submissionBytes, 'bytes as JSON (send long texts as attachments)');
}

function readFields(value: unknown): Json {
  const fields = object(value, '"fields"');
  const names = Object.keys(fields);
  atMost(names.length, HARD_LIMITS.fields, 'fields');
  for (const name of names) atMost(name.length, HARD_LIMITS.nameLength, 'characters in the name of a field');
  return fields;
}

export function readUser(value: unknown): User {
  const { id, name, email, role, customFields } = object(value, '"user"');
  const custom = customFields == null ? undefined : Object.entries(object(customFields, '"user.customFields"'));
  return {
    id: text(typeof id === 'number' ? String(id) : id, 'user.id'),
    name: optionalText(name, 'user.name'),
    email: optionalText(email, 'user.email'),
    role: optionalText(role, 'user.role'),
    customFields: custom && Object.fromEntries(custom.map(([key, entry]) => [key, customValue(key, entry)])),
  };
}

function customValue(key: string, value: unknown): string {
  if (value !== null && typeof value === 'object')
    throw malformed(`The custom field "${key.slice(0, 80)}" must be a text.`);
  return String(value ?? '');
}

function readAttachments(value: unknown): Attachment[] {
  if (!Array.isArray(value)) throw malformed('"attachments" must be a list.');
  atMost(value.length, HARD_LIMITS.attachments, 'attachments');
  return value.map((item, index) => {
    const at = `attachments[${index}]`;
    const { name, key, size, sha256, field } = members(item, `"${at}"`, ['name', 'key', 'size', 'sha256', 'field']);
    if (typeof size !== 'number' || !Number.isSafeInteger(size) || size < 0) {
      throw malformed(`"${at}.size" must be the file's size in bytes.`);
    }
    atMost(size, HARD_LIMITS.attachmentBytes, `bytes in the attachment "${text(name, `${at}.name`).slice(0, 80)}"`);
    if (typeof sha256 !== 'string' || !/^[0-9a-f]{64}$/i.test(sha256)) {
      throw malformed(`"${at}.sha256" must be the file's SHA-256 as 64 hexadecimal digits.`);
    }
    return {
      name: text(name, `${at}.name`),
      key: text(key, `${at}.key`),
      size,
      sha256,
      field: optionalText(field, `${at}.field`),
    };
  });
}

function checkNesting(input: unknown): void {
  const containers = (values: unknown[]): object[] =>
    values.filter((value) => typeof value === 'object' && value !== null);
  let level = containers([input]);
  for (let depth = 1; level.length > 0; depth++) {
    if (depth > HARD_LIMITS.nesting)
      throw tooLarge(`The submission is nested more than ${HARD_LIMITS.nesting} levels deep.`);
    level = containers([...new Set(level)].flatMap((container) => Object.values(container)));
  }
}

/** A misspelt member would otherwise be dropped without a word, and with it perhaps the attachments. */
function members(value: unknown, what: string, known: string[]): Json {
  const json = object(value, what);
  const unknown = Object.keys(json).find((key) => !known.includes(key));
  if (unknown === undefined) return json;
  throw malformed(`${what} has the unknown member "${unknown.slice(0, 80)}". It takes ${known.join(', ')}.`);
}

function object(value: unknown, what: string): Json {
  if (Object.prototype.toString.call(value) !== '[object Object]') throw malformed(`${what} must be a JSON object.`);
  return value as Json;
}

function text(value: unknown, member: string): string {
  if (typeof value !== 'string' || value === '') throw malformed(`"${member}" must be a text that is not empty.`);
  atMost(value.length, HARD_LIMITS.nameLength, `characters in "${member}"`);
  return value;
}

function optionalText(value: unknown, member: string): string | undefined {
  return value == null || value === '' ? undefined : text(value, member);
}

function atMost(count: number, limit: number, unit: string): void {
  if (count > limit) throw tooLarge(`The submission has ${count} ${unit}; the limit is ${limit}.`);
}

function malformed(message: string): MalformedSubmission {
  return new MalformedSubmission('malformed-submission', message);
}

function tooLarge(message: string): MalformedSubmission {
  return new MalformedSubmission('submission-too-large', message);
}
