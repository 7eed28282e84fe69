/** Of the 4,096 bytes that every push service takes, encryption needs 86 for its header, 1 to pad and 16 for its tag. */
export const MAX_PAYLOAD_BYTES = 4_096 - 103;

/**
 * Mozilla relays a message for Android through Google, in base64 inside JSON of at most 4,096 bytes. That leaves 2,912,
 * and it answers 413 to more. The rest is a margin for members that it may add.
 */
const FITTED_BYTES = 2_700;
const MIN_TEXT_BYTES = 256;
const ELLIPSIS = '…';
const graphemes = new Intl.Segmenter();

/** What the service worker receives. */
export interface PushPayload {
  title: string;
  body: string;
  sectionId: string;
  /** The entry's key, when the notification is about one. */
  key?: string;
}

/** The payload as JSON that fits one message. The body is cut first, the title only beyond a quarter of the room. */
export function fitPayload({ title, body, sectionId, key }: PushPayload): string {
  const whole = JSON.stringify({ title, body, sectionId, key });
  if (Buffer.byteLength(whole) <= FITTED_BYTES) return whole;

  const room = FITTED_BYTES - Buffer.byteLength(JSON.stringify({ title: '', body: '', sectionId, key }));
  if (room < MIN_TEXT_BYTES) {
    // A cut key would name another entry; without one, the notification leads to its section.
    if (key !== undefined) return fitPayload({ title, body, sectionId });
    throw new RangeError(`A section id of ${sectionId.length} characters leaves no room in a push message.`);
  }
  const shortTitle = cut(title, Math.max(room - jsonBytes(body), Math.floor(room / 4)));
  return JSON.stringify({ title: shortTitle, body: cut(body, room - jsonBytes(shortTitle)), sectionId, key });
}

/** For a message that is waiting in the store, which 0.1.0 may have cut to `MAX_PAYLOAD_BYTES` only. */
export function refitPayload(json: string): string {
  return Buffer.byteLength(json) <= FITTED_BYTES ? json : fitPayload(JSON.parse(json));
}

/** Cuts between characters as a reader sees them, so that a flag or a letter with its accent stays whole. */
function cut(text: string, maxBytes: number): string {
  if (jsonBytes(text) <= maxBytes) return text;
  let bytes = jsonBytes(ELLIPSIS);
  let end = 0;
  for (const { segment } of graphemes.segment(text.slice(0, maxBytes + 2))) {
    bytes += jsonBytes(segment);
    if (bytes > maxBytes) break;
    end += segment.length;
  }
  return text.slice(0, end) + ELLIPSIS;
}

/** The size of `text` between its quotes, escapes included. */
function jsonBytes(text: string): number {
  return Buffer.byteLength(JSON.stringify(text)) - 2;
}
