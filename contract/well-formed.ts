// Half of a surrogate pair has no UTF-8. The SDK encodes it regardless, and then cannot read its own message and fails.
import type { Payload } from '@temporalio/common';

export function isWellFormed(text: string): boolean {
  return !/\p{Cs}/u.test(text);
}

/** Puts U+FFFD in place of each half of a surrogate pair that stands alone. */
export function toWellFormed(text: string): string {
  return text.replace(/\p{Cs}/gu, '\ufffd');
}

/** The same for the output of `JSON.stringify`, which writes a surrogate as an escape only if it stands alone. */
export function toWellFormedJson(json: string): string {
  return replaceEscapes(json, LONE_SURROGATE);
}

const LONE_SURROGATE = /^\\ud[89a-f]/;
/** PostgreSQL, where a Temporal server may keep its search attributes, takes no NUL either. */
const NOT_SEARCHABLE = /^\\u(d[89a-f]|0000)/;
/** The members of a command that hold the arguments of an activity, a workflow or a signal. */
const ARGUMENTS = ['arguments', 'input', 'args'];

/**
 * Repairs every text of a protobuf message in place, also those in its JSON payloads. Arguments stay as they are: a
 * submission's identity derives from its exact content, and JSON's escapes carry that safely.
 */
export function repairMessage(message: object, unwanted: RegExp = LONE_SURROGATE): void {
  const members = message as Record<string, unknown>;
  for (const [name, member] of Object.entries(members)) {
    if (typeof member === 'string' && !isWellFormed(member)) members[name] = toWellFormed(member);
    if (typeof member !== 'object' || member === null || ArrayBuffer.isView(member) || ARGUMENTS.includes(name))
      continue;
    if (ArrayBuffer.isView((member as Payload).data)) repairPayload(member, unwanted);
    else repairMessage(member, name === 'searchAttributes' ? NOT_SEARCHABLE : unwanted);
  }
}

function repairPayload(payload: Payload, unwanted: RegExp): void {
  const decoder = new TextDecoder();
  if (!decoder.decode(payload.metadata?.encoding).startsWith('json/')) return;
  const json = decoder.decode(payload.data ?? undefined);
  const repaired = replaceEscapes(json, unwanted);
  if (repaired !== json) payload.data = new TextEncoder().encode(repaired);
}

/** An escaped backslash is matched too, so that the text after it is not taken for an escape. */
function replaceEscapes(json: string, unwanted: RegExp): string {
  return json.replace(/\\(?:\\|u.{4})/g, (sequence) => (unwanted.test(sequence) ? '\ufffd' : sequence));
}
