import { createCipheriv, createDecipheriv, randomBytes } from 'node:crypto';
import type { DataConverter, Payload, PayloadCodec } from '@temporalio/common';
import { temporal } from '@temporalio/proto';
import { UsageError } from '../../contract/errors';
import { failureConverterFile } from '../package-files';

export interface EncryptionKey {
  id: string;
  secret: Buffer;
}

/** A payload needs a key that this process lacks. */
export class UndecryptableError extends UsageError {}

const ENCODING = 'binary/encrypted';
const KEY_ID = 'encryption-key-id';
const CIPHER = 'aes-256-gcm';
const KEY_BYTES = 32;
const NONCE_BYTES = 12;
const TAG_BYTES = 16;
const { Payload: PayloadMessage } = temporal.api.common.v1;

export function parseEncryptionKeys(text: string): EncryptionKey[] {
  const keys = (text.match(/[^\s,]+/g) ?? []).map((pair, index) => {
    const [, id = '', encoded = ''] = /^([\w.-]+):([\w+/=-]+)$/.exec(pair) ?? [];
    const secret = Buffer.from(encoded, 'base64');
    if (secret.length === KEY_BYTES) return { id, secret };
    throw new UsageError(
      `Key ${index + 1} of PILCROW_ENCRYPTION_KEYS is not an id, a colon and ${KEY_BYTES} bytes in base64. ` +
        `"openssl rand -base64 ${KEY_BYTES}" makes such bytes.`,
    );
  });
  const repeated = keys.find((key, index) => keys.findIndex(({ id }) => id === key.id) !== index);
  if (repeated) throw new UsageError(`PILCROW_ENCRYPTION_KEYS has the id "${repeated.id}" twice.`);
  return keys;
}

export function dataConverterFor(keys: EncryptionKey[]): DataConverter | undefined {
  if (keys.length === 0) return undefined;
  // A codec sees only payloads, so failure messages have to be moved into one.
  return {
    payloadCodecs: [createEncryptionCodec(keys)],
    failureConverterPath: failureConverterFile(true),
  };
}

/**
 * AES-256-GCM over the serialised payload, stored as nonce, ciphertext and tag. Plain payloads are read as they are.
 * Without keys it encrypts nothing, and names the key that an encrypted payload needs.
 */
export function createEncryptionCodec(keys: EncryptionKey[]): PayloadCodec {
  const [current] = keys;

  const encrypt = (payload: Payload): Payload => {
    if (!current) return payload;
    const nonce = randomBytes(NONCE_BYTES);
    const cipher = createCipheriv(CIPHER, current.secret, nonce);
    const parts = [nonce, cipher.update(PayloadMessage.encode(payload).finish()), cipher.final(), cipher.getAuthTag()];
    return {
      metadata: { encoding: Buffer.from(ENCODING), [KEY_ID]: Buffer.from(current.id) },
      data: Buffer.concat(parts),
    };
  };

  const decrypt = (payload: Payload): Payload => {
    const metadata = (name: string): string => Buffer.from(payload.metadata?.[name] ?? []).toString();
    if (metadata('encoding') !== ENCODING) return payload;
    const key = keys.find(({ id }) => id === metadata(KEY_ID));
    if (!key)
      throw new UndecryptableError(
        `A payload needs the key "${metadata(KEY_ID)}", which PILCROW_ENCRYPTION_KEYS lacks.`,
      );
    const data = Buffer.from(payload.data ?? []);
    try {
      const decipher = createDecipheriv(CIPHER, key.secret, data.subarray(0, NONCE_BYTES), {
        authTagLength: TAG_BYTES,
      });
      decipher.setAuthTag(data.subarray(-TAG_BYTES));
      return PayloadMessage.decode(
        Buffer.concat([decipher.update(data.subarray(NONCE_BYTES, -TAG_BYTES)), decipher.final()]),
      );
    } catch {
      throw new UndecryptableError(
        `A payload cannot be decrypted: the key "${key.id}" is not the one that it was written with.`,
      );
    }
  };

  return { encode: async (payloads) => payloads.map(encrypt), decode: async (payloads) => payloads.map(decrypt) };
}
