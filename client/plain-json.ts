// `JSON.stringify` turns NaN into null and a Map into {} without a word, and an UPDATE would then erase an attribute.
import { types } from 'node:util';
import { HARD_LIMITS } from '../contract/limits';
import { MalformedSubmission } from '../contract/read-submission';
import { malformed } from './errors';
import { isBinary } from './file-content';

const USER_MEMBERS = ['id', 'name', 'email', 'role', 'customFields'];

/**
 * A copy of `value` as it would arrive through JSON: a Date is its ISO text, and an undefined member is gone. Throws a
 * `MalformedSubmission` that names the member, beginning with `name`, if anything would be lost on the way.
 */
export function toPlainJson<T>(value: T, name: string): T {
  const ancestors = new Set<unknown>();
  let leastBytes = 0;

  function copy(read: () => unknown, path: string): unknown {
    try {
      const given = read();
      if (ancestors.has(given)) throw malformed(path, 'refers to an object that it is part of');
      const json = unwrap(given, path);
      // Counting as it goes ends the walk through a few lists that share members, and so stand for billions.
      if (json !== undefined) leastBytes += typeof json === 'string' ? json.length + 2 : 1;
      if (leastBytes > HARD_LIMITS.submissionBytes) throw tooLarge(TOO_MANY_BYTES);
      const fault = faultOf(json);
      if (fault) throw malformed(path, fault);
      if (typeof json !== 'object' || json === null) return json;
      if (ancestors.size >= HARD_LIMITS.nesting) throw tooLarge(TOO_DEEP);
      ancestors.add(given);
      const members = Array.isArray(json) ? copyList(json, path) : copyObject(json as Record<string, unknown>, path);
      ancestors.delete(given);
      return members;
    } catch (error) {
      throw asRefusal(error, path);
    }
  }

  function copyList(list: unknown[], path: string): unknown[] {
    const items = Array.from(list.keys(), (index) => {
      const item = copy(() => list[index], `${path}[${index}]`);
      if (item === undefined) throw malformed(`${path}[${index}]`, 'is undefined, which JSON would turn into null');
      return item;
    });
    const named = Object.keys(list)[items.length];
    if (named !== undefined) throw malformed(`${path}.${named}`, 'is a named member of a list, which JSON would drop');
    return items;
  }

  function copyObject(object: Record<string, unknown>, path: string): object {
    const entries = Object.keys(object).map((key) => [key, copy(() => object[key], `${path}.${key}`)] as const);
    const defined = entries.filter(([, member]) => member !== undefined);
    for (const [key] of defined) leastBytes += key.length;
    return Object.fromEntries(defined);
  }

  return copy(() => value, name) as T;
}

/** The same for a user. An application's own user may have any further members, and those are not sent. */
export function toPlainUser(user: unknown): unknown {
  try {
    const given = unwrap(user, 'user');
    if (Object.prototype.toString.call(given) !== '[object Object]') return toPlainJson(given, 'user');
    const known = USER_MEMBERS.map((member) => [member, (given as Record<string, unknown>)[member]]);
    return toPlainJson(Object.fromEntries(known), 'user');
  } catch (error) {
    throw asRefusal(error, 'user');
  }
}

/** What JSON takes in place of a value that has `toJSON`, or of a boxed one. */
function unwrap(value: unknown, path: string): unknown {
  // A Buffer has `toJSON` too, which gives a list of numbers.
  if (value == null || isBinary(value)) return value;
  const { toJSON } = value as { toJSON?: unknown };
  if (typeof toJSON !== 'function') return types.isBoxedPrimitive(value) ? value.valueOf() : value;
  const json = toJSON.call(value);
  if (json === undefined) throw malformed(path, 'has a toJSON that returns nothing');
  // Moment, Day.js and Luxon mark an invalid date as Date does.
  if (json === null && Number.isNaN(value.valueOf?.())) throw malformed(path, 'is an invalid date');
  return json;
}

function faultOf(value: unknown): string | undefined {
  if (typeof value === 'number' && !Number.isFinite(value)) return `is ${value}, which JSON would turn into null`;
  if (typeof value === 'bigint') return 'is a BigInt, which JSON cannot hold. Send its digits as a text';
  if (typeof value === 'function' || typeof value === 'symbol') return `is a ${typeof value}, which JSON cannot hold`;
  if (typeof value !== 'object' || value === null || Array.isArray(value)) return undefined;
  const kind = `is of the type ${value.constructor?.name || Object.prototype.toString.call(value).slice(8, -1)}`;
  if (isBinary(value) || Symbol.asyncIterator in value) return `${kind}. Files belong in "attachments"`;
  if (types.isPromise(value)) return `${kind}. Await it first`;
  const isOpaque = Symbol.iterator in value || types.isNativeError(value) || hasOnlyInherited(value);
  return isOpaque ? `${kind}, whose content JSON would drop. Send a text, a list or a plain object` : undefined;
}

/** True of a RegExp, or of a class with private members and getters. JSON would give `{}`. */
function hasOnlyInherited(value: object): boolean {
  if (Object.keys(value).length > 0) return false;
  // The last prototype is Object's own, which differs between realms and so cannot be compared.
  for (let at = Object.getPrototypeOf(value); at && Object.getPrototypeOf(at); at = Object.getPrototypeOf(at)) {
    if (Reflect.ownKeys(at).some((key) => key !== 'constructor')) return true;
  }
  return false;
}

const TOO_MANY_BYTES = `has too many bytes as JSON (send long texts as attachments); the limit is ${HARD_LIMITS.submissionBytes}`;
const TOO_DEEP = `is nested more than ${HARD_LIMITS.nesting} levels deep`;

function tooLarge(fault: string): MalformedSubmission {
  return new MalformedSubmission('submission-too-large', `The submission ${fault}.`);
}

/** A getter or a `toJSON` of the caller's may throw. */
function asRefusal(error: unknown, path: string): MalformedSubmission {
  if (error instanceof MalformedSubmission) return error;
  return malformed(path, `cannot be read (${error instanceof Error ? error.message : typeof error})`);
}
