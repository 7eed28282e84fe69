import { defaultPayloadConverter, type Payload, type PayloadConverter } from '@temporalio/common';
import { HARD_LIMITS } from '../contract/limits';

/** Beyond the limit of a submission, so that one which is too deep is still rejected as that. */
const DEEPEST = 4 * HARD_LIMITS.nesting;

/**
 * The default converter throws on broken JSON or a foreign encoding before any workflow code runs, and that task would
 * fail for ever. This one hands the payload's bytes on instead, which the workflow rejects like any other wrong shape.
 */
export const payloadConverter: PayloadConverter = {
  toPayload: (value) => defaultPayloadConverter.toPayload(value),
  fromPayload<T>(payload: Payload): T {
    try {
      return pruned(defaultPayloadConverter.fromPayload<T>(payload));
    } catch (error) {
      // A worker without the key is at fault, not the input: the task must wait for one that has it.
      if (new TextDecoder().decode(payload.metadata?.encoding) === 'binary/encrypted') throw error;
      return (payload.data ?? new Uint8Array()) as T;
    }
  },
};

/** The SDK copies memos and arguments recursively, so it would overflow its stack on a value that nests without end. */
function pruned<T>(value: T, depth = 0): T {
  if (typeof value !== 'object' || value === null || ArrayBuffer.isView(value)) return value;
  if (depth === DEEPEST) return null as T;
  for (const key in value) if (typeof value[key] === 'object') value[key] = pruned(value[key], depth + 1);
  return value;
}
