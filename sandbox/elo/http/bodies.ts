import type { IncomingMessage } from 'node:http';
import type { Readable } from 'node:stream';
import busboy from 'busboy';
import { HttpError, messageOf } from '../errors';
import { isBase64 } from '../ix/params';

const MAX_JSON_BYTES = 64 * 1024 * 1024;
const QUOTE = 0x22;
const MAX_KEY_LENGTH = 16;
export const RAW_BODY = 'body';

/** Streams one file of a request to disk, and records it under a stream id. */
export type FileSink = (streamId: string, content: AsyncIterable<Buffer>) => Promise<void>;

/** Leaves the request open if reading stops early, so that an error can still be answered. */
export const chunksOf = (request: Readable): AsyncIterable<Buffer> => request.iterator({ destroyOnReturn: false });

export const isMultipart = ({ headers }: IncomingMessage): boolean =>
  /^multipart\/form-data/i.test(headers['content-type'] ?? '');

/** The JSON text of a call. Its files, multipart or inline, go to `storeFile`. */
export function readCall(request: IncomingMessage, storeFile: FileSink, mayHoldFiles: boolean): Promise<string> {
  if (isMultipart(request)) return readMultipart(request, storeFile);
  return readText(mayHoldFiles ? extractInlineFiles(chunksOf(request), storeFile) : chunksOf(request));
}

export async function readText(source: AsyncIterable<Buffer>): Promise<string> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of source) {
    size += chunk.length;
    if (size > MAX_JSON_BYTES) throw tooLarge();
    chunks.push(chunk);
  }
  return Buffer.concat(chunks).toString();
}

export function parseJson(text: string): Record<string, unknown> {
  // Java reads these members as 64-bit integers. They are quoted here, or JSON.parse would round them.
  const exact = text.replace(/("(?:bset|streamId)"\s*:\s*)(-?\d{16,})/g, '$1"$2"');
  try {
    const value = exact.trim() === '' ? {} : JSON.parse(exact);
    if (typeof value === 'object' && value !== null && !Array.isArray(value)) return value;
  } catch (error) {
    throw new HttpError(400, messageOf(error));
  }
  throw new HttpError(400, 'The body is not a JSON object.');
}

const tooLarge = (): HttpError => new HttpError(413, `The JSON has more than ${MAX_JSON_BYTES} bytes.`);

async function readMultipart(request: IncomingMessage, storeFile: FileSink): Promise<string> {
  const parts: Promise<unknown>[] = [];
  const counts = new Map<string, number>();
  let json = '';
  try {
    const parser = busboy({ headers: request.headers, limits: { fieldSize: MAX_JSON_BYTES } });
    const readPart = async (name: string, content: Readable, filename: string | undefined): Promise<void> => {
      if (name === 'data') json = await readText(content);
      else if (!filename) content.resume();
      else await storeFile(`${name}[${counts.set(name, (counts.get(name) ?? -1) + 1).get(name)}]`, content);
    };
    await new Promise((resolve, reject) => {
      const fail = (error: Error): void => void parser.destroy(error);
      parser.on('field', (name, value, { valueTruncated }) => {
        if (valueTruncated) fail(tooLarge());
        else if (name === 'data') json = value;
      });
      parser.on('file', (name, content, { filename }) => {
        parts.push(readPart(name, content.on('error', reject), filename).catch(reject));
      });
      request.on('error', fail).pipe(parser.on('error', reject).on('close', () => resolve(Promise.all(parts))));
    }).catch((error) => {
      parser.destroy(error);
      throw error;
    });
    return json;
  } catch (error) {
    request.unpipe();
    await Promise.all(parts);
    throw error instanceof HttpError ? error : new HttpError(400, messageOf(error));
  }
}

/**
 * Passes JSON through, except that each `fileData.data` is decoded into `storeFile` and replaced by a stream reference.
 * A large inline file would not fit into a string.
 */
export async function* extractInlineFiles(json: AsyncIterable<Buffer>, storeFile: FileSink): AsyncGenerator<Buffer> {
  const chunks = json[Symbol.asyncIterator]();
  const opensFile = createScanner();
  let rest: Buffer = Buffer.alloc(0);
  const refill = async (): Promise<boolean> => {
    const next = await chunks.next();
    if (!next.done) rest = next.value;
    return !next.done;
  };

  async function* untilQuote(): AsyncGenerator<string> {
    do {
      const end = rest.indexOf(QUOTE);
      const text = rest.toString('latin1', 0, end < 0 ? rest.length : end);
      rest = rest.subarray(end < 0 ? rest.length : end + 1);
      yield text;
      if (end >= 0) return;
    } while (await refill());
    throw new HttpError(400, 'The body ends inside fileData.data.');
  }

  try {
    for (let count = 0; rest.length > 0 || (await refill()); ) {
      const start = rest.findIndex(opensFile);
      yield start < 0 ? rest : rest.subarray(0, start);
      rest = rest.subarray(start < 0 ? rest.length : start + 1);
      if (start < 0) continue;
      const streamId = `inline[${count++}]`;
      await storeFile(streamId, decodeBase64(untilQuote()));
      yield Buffer.from(`null,"stream":{"streamId":"${streamId}"}`);
    }
  } finally {
    await chunks.return?.();
  }
}

/** Takes JSON byte by byte, and is true at the quote that opens a `fileData.data`. That string must be skipped. */
function createScanner(): (byte: number) => boolean {
  const path: string[] = [];
  let key = '';
  let lastString = '';
  let state: 'outside' | 'string' | 'escape' = 'outside';
  return (byte) => {
    const character = String.fromCharCode(byte);
    if (state === 'escape') state = 'string';
    else if (state === 'string') {
      if (character === '"') state = 'outside';
      else if (character === '\\') state = 'escape';
      if (state !== 'outside' && lastString.length < MAX_KEY_LENGTH) lastString += character;
    } else if (character === '"') {
      if (key === 'data' && path.at(-1) === 'fileData') return true;
      state = 'string';
      lastString = '';
    } else if (character === ':') key = lastString;
    else if ('{[]},'.includes(character)) {
      if ('{['.includes(character)) path.push(key);
      else if (character !== ',') path.pop();
      key = '';
    }
    return false;
  };
}

async function* decodeBase64(pieces: AsyncIterable<string>): AsyncGenerator<Buffer> {
  let pending = '';
  for await (const piece of pieces) {
    // JSON writers may escape "/", "+" and "=".
    pending = (pending + piece).replace(/\\(?:\/|u00(2b|2f|3d))/gi, (_, hex = '2f') =>
      String.fromCharCode(Number.parseInt(hex, 16)),
    );
    // The last characters are kept for the next piece, since they may be half an escape, or padding.
    const length = Math.max(pending.length - 12, 0) & ~3;
    if (pending.lastIndexOf('=', length - 1) >= 0 && length > 0) throw notBase64();
    yield decode(pending.slice(0, length));
    pending = pending.slice(length);
  }
  yield decode(pending);
}

const notBase64 = (): HttpError => new HttpError(400, 'fileData.data is not base64.');

function decode(text: string): Buffer {
  if (!isBase64(text)) throw notBase64();
  return Buffer.from(text, 'base64');
}
