import { createECDH, createPrivateKey, createPublicKey, ECDH, type KeyObject } from 'node:crypto';

const CURVE = 'prime256v1';
const UNCOMPRESSED = 4;
const KEY_BYTES = 32;
const DER_SEQUENCE = 0x30;

/** Decodes base64 or base64url, padded or not. Unlike `Buffer.from`, it refuses other characters. */
export function decodeBase64(text: unknown): Buffer | undefined {
  return typeof text === 'string' && /^[\w+/-]+={0,2}$/.test(text) ? Buffer.from(text, 'base64') : undefined;
}

/** Whether this is an uncompressed point on P-256, the only form of public key that Web Push knows. */
export function isPublicKey(bytes: Buffer): boolean {
  return bytes[0] === UNCOMPRESSED && unlessMalformed(() => ECDH.convertKey(bytes, CURVE)) !== undefined;
}

/** Reads the point or its SPKI, in any encoding that `decodeKeyFile` knows, or PEM. */
export function parsePublicKey(file: Buffer): Buffer | undefined {
  const key = decodeKeyFile(file);
  if (Buffer.isBuffer(key) && isPublicKey(key)) return key;
  const format = Buffer.isBuffer(key) ? 'der' : 'pem';
  return unlessMalformed(() => pointOf(createPublicKey({ key, format, type: 'spki' })));
}

/**
 * Reads the number, SEC 1 or PKCS #8 likewise, and derives the public key. Tools that drop leading zeros write one key
 * in 256 with 31 bytes. A shorter one is more likely cut, so it counts only if it gives the `stated` public key.
 */
export function parsePrivateKey(file: Buffer, stated?: Buffer): { privateKey: Buffer; publicKey: Buffer } | undefined {
  const number = numberIn(decodeKeyFile(file));
  if (!number) return undefined;
  const pair = unlessMalformed(() => {
    const curve = createECDH(CURVE);
    curve.setPrivateKey(number);
    const privateKey = Buffer.concat([Buffer.alloc(KEY_BYTES - number.length), number]);
    return { privateKey, publicKey: curve.getPublicKey() };
  });
  return number.length >= KEY_BYTES - 1 || (stated && pair?.publicKey.equals(stated)) ? pair : undefined;
}

function numberIn(key: Buffer | string): Buffer | undefined {
  if (typeof key === 'string') return unlessMalformed(() => partOf(createPrivateKey(key), 'd'));
  if (key.length <= KEY_BYTES) return key;
  // Java's BigInteger writes a sign byte before a number whose first bit is set.
  if (key.length === KEY_BYTES + 1 && key[0] === 0) return key.subarray(1);
  const readDer = (type: 'pkcs8' | 'sec1'): Buffer | undefined =>
    unlessMalformed(() => partOf(createPrivateKey({ key, format: 'der', type }), 'd'));
  return readDer('pkcs8') ?? readDer('sec1');
}

/** The bytes of a file in base64, base64url, hexadecimal or binary DER. Any other text, such as PEM, stays text. */
function decodeKeyFile(file: Buffer): Buffer | string {
  // DER begins with the byte of "0" and a length, and soon has a tag that no text has.
  if (file[0] === DER_SEQUENCE && file.subarray(2, 8).some((byte) => byte === 0x02 || byte === 0x06)) return file;
  // Windows PowerShell redirects into UTF-16. `trim` also takes off a byte order mark.
  const text = file.toString(file[0] === 0xff && file[1] === 0xfe ? 'utf16le' : 'utf8').trim();
  // `base64` and `xxd` wrap their lines.
  const joined = text.replace(/\s*\n\s*/g, '');
  if (/^([\da-f]{2}){31,}$/i.test(joined)) return Buffer.from(joined, 'hex');
  return decodeBase64(joined) ?? text;
}

function pointOf(key: KeyObject): Buffer {
  return Buffer.concat([Buffer.of(UNCOMPRESSED), partOf(key, 'x'), partOf(key, 'y')]);
}

function partOf(key: KeyObject, part: 'd' | 'x' | 'y'): Buffer {
  const jwk = key.export({ format: 'jwk' });
  if (jwk.crv !== 'P-256') throw new TypeError('The key is not on P-256.');
  return Buffer.from(jwk[part] ?? '', 'base64url');
}

function unlessMalformed<Result>(read: () => Result): Result | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}
