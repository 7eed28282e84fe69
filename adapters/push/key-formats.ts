import { createECDH, createPrivateKey, createPublicKey, ECDH, type KeyObject } from 'node:crypto';

const CURVE = 'prime256v1';
const UNCOMPRESSED = 4;

/** Decodes base64 or base64url, padded or not. Unlike `Buffer.from`, it refuses other characters. */
export function decodeBase64(text: unknown): Buffer | undefined {
  return typeof text === 'string' && /^[\w+/-]+={0,2}$/.test(text) ? Buffer.from(text, 'base64') : undefined;
}

/** Whether this is an uncompressed point on P-256, the only form of public key that Web Push knows. */
export function isPublicKey(bytes: Buffer): boolean {
  return bytes[0] === UNCOMPRESSED && unlessMalformed(() => ECDH.convertKey(bytes, CURVE)) !== undefined;
}

/** Reads base64url or PEM. */
export function parsePublicKey(text: string): Buffer | undefined {
  const bytes = isPem(text) ? unlessMalformed(() => pointOf(createPublicKey(text))) : decodeBase64(text);
  return bytes && isPublicKey(bytes) ? bytes : undefined;
}

/** Reads base64url or PEM (SEC 1 or PKCS #8), and derives the public key. */
export function parsePrivateKey(text: string): { privateKey: Buffer; publicKey: Buffer } | undefined {
  const bytes = isPem(text) ? unlessMalformed(() => partOf(createPrivateKey(text), 'd')) : decodeBase64(text);
  // Java's BigInteger writes a sign byte before a number whose first bit is set.
  const privateKey = bytes?.length === 33 && bytes[0] === 0 ? bytes.subarray(1) : bytes;
  if (privateKey?.length !== 32) return undefined;
  return unlessMalformed(() => {
    const pair = createECDH(CURVE);
    pair.setPrivateKey(privateKey);
    return { privateKey, publicKey: pair.getPublicKey() };
  });
}

function isPem(text: string): boolean {
  return text.includes('-----BEGIN ');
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
