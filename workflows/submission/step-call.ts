import {
  type Check,
  duration,
  fitsPayload,
  isInstant,
  isName,
  isText,
  listOf,
  objectWith,
  oneOf,
  optional,
  wholeNumber,
} from '../input-checks';
import { WRITE_STEPS } from './steps';

const hasShape: Check = objectWith({
  step: oneOf(WRITE_STEPS),
  summary: isText,
  input: objectWith({}),
  scope: objectWith({
    history: objectWith({ namespace: isName, workflowId: isName }),
    key: isName,
    connection: isName,
    retriedAt: optional(isInstant),
    sord: optional(objectWith({ id: wholeNumber(0), guid: isName })),
    written: optional(listOf(isText)),
  }),
  patience: objectWith({ retryForMs: duration(1), maxRetryIntervalMs: duration(1), settleTimeMs: duration() }),
});

/** Checks what the workflow and the database rely on. A step whose own input is wrong fails by itself. */
export function isStepCall(value: unknown): boolean {
  return hasShape(value) && fitsPayload(value);
}
