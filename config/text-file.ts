import { isUtf8 } from 'node:buffer';
import { existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { decode } from 'iconv-lite';
import { positionAt } from '../expressions/errors';
import { ConfigError, errorAt } from './problems';

/** What the UTF-8 bytes of `¶`, `§`, `€`, umlauts and accents look like when read as Windows-1252. */
export const MISREAD_UTF8 = /Â[¶§°]|Ã[¤¶¼„–œŸ©¨¡³±§]|â‚¬/;

/** Any bytes decode as Windows-1252, so only the decoded text can reveal another encoding. */
const NOT_WINDOWS_1252: [pattern: RegExp, message: string][] = [
  [
    MISREAD_UTF8,
    'The file mixes two encodings: this line is UTF-8 and others are not. Repair the special characters that look wrong in an editor, and save it as UTF-8.',
  ],
  [
    // An unassigned byte, a stray sign before an accent, words of nothing but accents, as Cyrillic gives,
    // or a run of accents and rare signs, as Chinese gives. In Big5, a character's second byte can be a backslash.
    /\uFFFD|(?=[¡-ÿ]{6}).{0,5}[¤¦ª¬¯³¹¼-¾]|[¢¨¸][¡-ÿ]|[¡-µ·-¿]\\[¡-µ·-ÿ]|(?![ÄÖÜäöüß]{4})[À-ÿ]{4} [À-ÿ]{4}/,
    'The encoding of this line is not UTF-8, UTF-16 or Windows-1252. Save the file as UTF-8.',
  ],
];

const BYTE_ORDER_MARKS: [hex: string, encoding: string][] = [
  ['fffe0000', 'utf-32le'],
  ['0000feff', 'utf-32be'],
  ['fffe', 'utf-16le'],
  ['feff', 'utf-16be'],
];

/** A file that does not exist, which is no fault if it is optional. */
export class MissingFileError extends ConfigError {}

const READ_FAILURES: Record<string, string> = {
  ENOENT: 'The file does not exist. Check its name and folder.',
  ENOTDIR: 'The file does not exist. Check its name and folder.',
  EISDIR: 'This is a folder. Name a file.',
  EACCES: 'The file may not be read. Check its permissions.',
};

/** Reads a file in any of the encodings that editors save. Throws a `ConfigError`. */
export async function readTextFile(file: string): Promise<string> {
  const bytes = await readFile(file).catch((error: NodeJS.ErrnoException) => {
    throw readFailure(file, error);
  });
  const text = decodeText(bytes);
  if (text.includes('\0')) {
    throw new ConfigError([errorAt({ file }, 'This is not a text file. Save it as plain text in UTF-8.')]);
  }
  const isLegacy = detectEncoding(bytes) === 'windows-1252';
  const japanese = isLegacy ? findShiftJis(bytes) : undefined;
  if (japanese) {
    const message = 'This line looks like Shift-JIS, which Pilcrow does not read. Save the file as UTF-8.';
    throw new ConfigError([errorAt({ file, line: japanese }, message)]);
  }
  for (const [pattern, message] of isLegacy ? NOT_WINDOWS_1252 : []) {
    const at = text.search(pattern);
    if (at >= 0) throw new ConfigError([errorAt({ file, line: positionAt(text, at).line }, message)]);
  }
  return text;
}

export function readFailure(file: string, { code = 'unknown cause' }: { code?: string }): ConfigError {
  // Notepad adds that ending, and Explorer hides it.
  const hint = code === 'ENOENT' && existsSync(`${file}.txt`) ? ' There is one with ".txt" added: rename it.' : '';
  const problems = [errorAt({ file }, (READ_FAILURES[code] ?? `The file cannot be read (${code}).`) + hint)];
  return code === 'ENOENT' || code === 'ENOTDIR' ? new MissingFileError(problems) : new ConfigError(problems);
}

/** Kana and the common kanji. Their first byte is punctuation in Windows-1252, and their second can be a backslash. */
const SHIFT_JIS = String.raw`[\x81-\x9f][\x40-\x7e\x80-\xfc]`;
const ONE_QUOTED_LETTER = String.raw`[\x82\x84\x91\x93][\x40-\x7e][\x91-\x94]`;
const SHIFT_JIS_WORD = new RegExp(`(?!${ONE_QUOTED_LETTER})(?:${SHIFT_JIS}){2}|[\\s"']${SHIFT_JIS}(?![^\\s"'])`);

/** The line of the first Japanese word, if the whole file is valid Shift-JIS. */
function findShiftJis(bytes: Buffer): number | undefined {
  const raw = normalizeText(bytes.toString('latin1'));
  const at = raw.search(SHIFT_JIS_WORD);
  return at < 0 || decode(bytes, 'shift_jis').includes('\uFFFD') ? undefined : positionAt(raw, at + 1).line;
}

/** Decodes UTF-8, UTF-16, UTF-32 or Windows-1252. The result has no byte-order mark, and `\n` ends its lines. */
export function decodeText(bytes: Uint8Array): string {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  const encoding = detectEncoding(buffer);
  const hasUtf8Mark = buffer.toString('hex', 0, 3) === 'efbbbf';
  // Node 20's own TextDecoder reads Windows-1252 as Latin-1, which loses the euro sign.
  return normalizeText(decode(buffer.subarray(hasUtf8Mark ? 3 : 0), encoding));
}

export function normalizeText(text: string): string {
  return text.replace(/^\uFEFF+/, '').replace(/\r\n?/g, '\n');
}

function detectEncoding(bytes: Buffer): string {
  const start = bytes.toString('hex', 0, 4);
  const marked = BYTE_ORDER_MARKS.find(([mark]) => start.startsWith(mark));
  if (marked) return marked[1];

  // YAML and JSON are mostly ASCII, so in UTF-16 every other byte is zero.
  const sample = bytes.subarray(0, 4096);
  const zerosAt = (parity: number): number => sample.filter((byte, at) => byte === 0 && at % 2 === parity).length;
  const [even, odd] = [zerosAt(0), zerosAt(1)];
  if (Math.abs(odd - even) > sample.length / 8) return odd > even ? 'utf-16le' : 'utf-16be';
  return isUtf8(bytes) ? 'utf-8' : 'windows-1252';
}
