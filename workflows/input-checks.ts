// Any SDK, or the Temporal UI, can start any workflow with any arguments.
import { ApplicationFailure, patched } from '@temporalio/workflow';
import { HARD_LIMITS } from '../contract/limits';
import { REFUSAL } from '../contract/names';

export type Check = (value: unknown) => boolean;

/** The longest duration that the configuration allows: 100 years. */
const LONGEST_MS = 100 * 365.25 * 86_400_000;
/** Temporal allows 2 MB; the rest is room for what a run adds, and for encryption. */
const PAYLOAD_BYTES = 1_800_000;

/** The patch is asked only about bad input, so it adds nothing to other histories. An old run that took it goes on. */
export function mustRefuse(isValid: boolean): boolean {
  return !isValid && patched('check-input');
}

/** Fails the run unless its input is valid. An exception of another kind would fail the workflow task for ever. */
export function refuseUnless(isValid: boolean, expected: string): void {
  if (mustRefuse(isValid)) throw ApplicationFailure.nonRetryable(`The input must be ${expected}.`, REFUSAL);
}

/** One line of text that a database can store and index. */
export function isName(value: unknown): boolean {
  return typeof value === 'string' && value.length <= HARD_LIMITS.nameLength && /^[^\p{Cc}\p{Cs}]+$/u.test(value);
}

export function isText(value: unknown): boolean {
  return typeof value === 'string';
}

export function wholeNumber(least: number, most: number = Number.MAX_SAFE_INTEGER): Check {
  return (value) => typeof value === 'number' && Number.isInteger(value) && value >= least && value <= most;
}

/** In milliseconds. */
export function duration(least = 0): Check {
  return wholeNumber(least, LONGEST_MS);
}

/** In milliseconds since 1970. */
export function isInstant(value: unknown): boolean {
  return typeof value === 'number' && value >= 0 && value <= Date.now() + LONGEST_MS;
}

export function optional(check: Check): Check {
  return (value) => value === undefined || check(value);
}

export function oneOf(choices: readonly unknown[]): Check {
  return (value) => choices.includes(value);
}

export function listOf(check: Check): Check {
  return (value) => Array.isArray(value) && value.every((item) => check(item));
}

/** Other members may be there, so that a later version can add some. */
export function objectWith(members: Record<string, Check>): Check {
  return (value) =>
    Object.prototype.toString.call(value) === '[object Object]' &&
    Object.entries(members).every(([name, check]) => check((value as Record<string, unknown>)[name]));
}

/** Whether the value can be passed on to an activity. Temporal would fail the workflow task over a larger one. */
export function fitsPayload(value: unknown): boolean {
  return new TextEncoder().encode(JSON.stringify(value)).length <= PAYLOAD_BYTES;
}
