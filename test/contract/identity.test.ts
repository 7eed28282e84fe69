// Every value here was recorded with 0.1.0. Changing one would make a retry after an upgrade file a second time.
import { createDecipheriv } from 'node:crypto';
import { expect, test } from 'vitest';
import { createEncryptionCodec, parseEncryptionKeys } from '../../adapters/temporal/encryption';
import { blobFolderOf, blobFolderOfNamespace, ownerOfBlob } from '../../contract/blob-keys';
import { fingerprintOf, guidFor, submissionKeyOf } from '../../contract/identity';
import { readSubmission } from '../../contract/read-submission';

const SUBMISSION = {
  form: 'newExpense',
  fields: { b: [1, { z: null, a: true }], a: 'Grüße ¶', 10: 1.5, Z: '' },
  user: { id: 'u1', role: 'USER', customFields: { K: 'v' } },
  attachments: [
    { name: 'a.pdf', key: 'any', size: 3, sha256: 'AB'.repeat(32), field: 'receipts' },
    { name: 'b', key: 'k', size: 0, sha256: '0'.repeat(64) },
  ],
};
const FINGERPRINT = '197a3a55ad53f8f1490997f1c8e4ca7b4c52177687ed32c458bb66b01a1a4b54';
const KEY = '6966b4b9d2c770e8a946e741939321587a00f21532420d5798f0666f80af7158';

test('fingerprints', () => {
  expect(fingerprintOf({ form: 'f', fields: {} })).toBe(
    '0134e534970d6cebfefb84b2252e8828d034cd5641c671df7ff6da18abcf4659',
  );
  expect(fingerprintOf(SUBMISSION)).toBe(FINGERPRINT);
});

test('reading a submission keeps its fingerprint, whatever is null, empty or stored elsewhere', () => {
  const user = { ...SUBMISSION.user, name: null, email: '' };
  const attachments = SUBMISSION.attachments.map((file) => ({ field: null, ...file, key: 'elsewhere' }));
  expect(fingerprintOf(readSubmission({ ...SUBMISSION, user, attachments }))).toBe(FINGERPRINT);
});

test("a submission's key", () => {
  expect(submissionKeyOf({ namespace: 'default', workflowId: 'submission/ü-1' }, SUBMISSION)).toBe(KEY);
});

test('GUIDs', () => {
  expect(guidFor(KEY, 'folder')).toBe('(0CC5AFE1-A87D-E907-C745-CAEAEBA91153)');
  expect(guidFor(KEY, 'attachment/1')).toBe('(2D6B7214-5ED1-4190-B9FD-F45B38895B89)');
});

test('blob keys', () => {
  const folder = 'submissions/ZGVmYXVsdA/c3VibWlzc2lvbi_DvC0xPz4/';
  expect(blobFolderOfNamespace('default')).toBe('submissions/ZGVmYXVsdA/');
  expect(blobFolderOf('default', 'submission/ü-1?>')).toBe(folder);
  expect(ownerOfBlob(`${folder}file`)).toBe('submission/ü-1?>');
});

const SECRET = Buffer.alloc(32, 7);
const codec = createEncryptionCodec(parseEncryptionKeys(`k1:${SECRET.toString('base64')}`));
const METADATA = { encoding: Buffer.from('binary/encrypted'), 'encryption-key-id': Buffer.from('k1') };
const PLAIN = { metadata: { encoding: Buffer.from('json/plain') }, data: Buffer.from('"Grüße"') };

test('a payload that 0.1.0 encrypted is read', async () => {
  const data = Buffer.from(
    'akti1rwZKy0tvNdnBh8wspWM4vhqHWJ0eH/8Uel+LvkirMqE4CT2CiPbzuqesh9rMrjZncj7fpav+EWRF796',
    'base64',
  );
  expect(await codec.decode([{ metadata: METADATA, data }])).toMatchObject([PLAIN]);
});

test('a payload is written as nonce, ciphertext and tag, so that 0.1.0 can read it', async () => {
  const [{ metadata, data }] = await codec.encode([PLAIN]);
  const decipher = createDecipheriv('aes-256-gcm', SECRET, data.subarray(0, 12)).setAuthTag(data.subarray(-16));
  const protobuf = Buffer.concat([decipher.update(data.subarray(12, -16)), decipher.final()]);
  expect(metadata).toEqual(METADATA);
  expect(protobuf.toString()).toBe('\n\x16\n\x08encoding\x12\njson/plain\x12\t"Grüße"');
});
