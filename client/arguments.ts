// The client is called from plain JavaScript too, with values straight from a request.
import { UsageError } from '../contract/errors';
import type { User } from '../contract/submission';
import { malformed } from './errors';

// biome-ignore lint/suspicious/noExplicitAny: TypeScript assigns an interface to no other kind of record.
export type Fields = Record<string, any>;

export interface NewUser extends Omit<User, 'customFields'> {
  customFields?: Fields;
}

type Rule = [expected: string, holds: (value: unknown) => boolean];

const TEXT: Rule = ['a text', (value) => typeof value === 'string'];
const FUNCTION: Rule = ['a function', (value) => typeof value === 'function'];
const OBJECT: Rule = ['an object', (value) => typeof value === 'object'];
const TLS: Rule = ['true, false or an object', (value) => typeof value === 'object' || typeof value === 'boolean'];
const SIGNAL: Rule = ['an AbortSignal', (value) => value instanceof AbortSignal];
const COUNT: Rule = [
  'a number that is not negative',
  (value) => (typeof value === 'number' || typeof value === 'string') && Number(value) >= 0,
];

const WAIT = { onProgress: FUNCTION, signal: SIGNAL };
const RULES = {
  connect: {
    address: TEXT,
    namespace: TEXT,
    taskQueue: TEXT,
    tls: TLS,
    apiKey: TEXT,
    encryptionKeys: TEXT,
    env: OBJECT,
    blobs: TEXT,
    uiUrl: TEXT,
  },
  wait: WAIT,
  command: { ...WAIT, onlyIf: FUNCTION },
  list: { status: TEXT, form: TEXT, code: TEXT, step: TEXT, limit: COUNT },
  reindex: { onProgress: FUNCTION },
} satisfies Record<string, Record<string, Rule>>;

/** A whole number, such as a row's id in the caller's database, stands for its digits. */
export function readId(id: unknown): string {
  if (typeof id === 'string') return id;
  if (Number.isSafeInteger(id) || typeof id === 'bigint') return String(id);
  throw malformed('id', 'must be a text or a whole number');
}

/** Reads `null` as absent, and throws a `UsageError` that names an option of the wrong type. */
export function readOptions<T extends object>(options: T | undefined, kind: keyof typeof RULES): Partial<T> {
  if (options == null) return {};
  if (typeof options !== 'object' || Array.isArray(options)) throw new UsageError('The options must be an object.');
  const checked = Object.entries(RULES[kind]).map(([name, [expected, holds]]) => {
    const given = (options as Record<string, unknown>)[name];
    // `verbose && callback` is a usual way to leave one out.
    const value = given === false && expected === FUNCTION[0] ? undefined : (given ?? undefined);
    if (value !== undefined && !holds(value)) throw new UsageError(`The option "${name}" must be ${expected}.`);
    return [name, value];
  });
  return { ...options, ...Object.fromEntries(checked) };
}
