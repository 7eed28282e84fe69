// Parsing JSON with the line of every value takes about fifty times its size in memory, so the size is checked first.
import { stat } from 'node:fs/promises';
import { HARD_LIMITS } from '../contract/limits';
import { MalformedSubmission } from '../contract/read-submission';

/** Leaves room for the indentation, the escapes and the UTF-16 of a submission that is within its own limit. */
const MAX_FILE_BYTES = 16_000_000;

/** A file that cannot be read passes, and the reader then says why. */
export async function checkFileSize(file: string): Promise<void> {
  const size = (await stat(file).catch(() => undefined))?.size ?? 0;
  if (size > MAX_FILE_BYTES) throw tooLarge(file, `${size} bytes`);
}

/** A pipe has no size beforehand, so the length is checked here again. */
export function checkJsonSize(file: string, text: string): void {
  if (text.length > MAX_FILE_BYTES) throw tooLarge(file, `${text.length} characters`);
  if (leastBytesOf(text) > HARD_LIMITS.submissionBytes) throw tooLarge(file, 'too many bytes as JSON');
}

/** Never more than the compact JSON has: white space does not count, and an escape, number or keyword counts as one. */
function leastBytesOf(text: string): number {
  let bytes = 0;
  let isInText = false;
  let isInWord = false;
  for (let at = 0; at < text.length && bytes <= HARD_LIMITS.submissionBytes; at++) {
    const character = text.charAt(at);
    const isSpace = !isInText && character <= ' ';
    const isWord = !isInText && !isSpace && !'{}[],:"'.includes(character);
    if (!isSpace && !(isWord && isInWord)) bytes++;
    isInWord = isWord;
    if (character === '"') isInText = !isInText;
    else if (isInText && character === '\\') at += text.charAt(at + 1) === 'u' ? 5 : 1;
  }
  return bytes;
}

function tooLarge(file: string, size: string): MalformedSubmission {
  const message = `${file} has ${size}; the limit of a submission is ${HARD_LIMITS.submissionBytes} bytes. Send long texts and files as attachments.`;
  return new MalformedSubmission('submission-too-large', message);
}
