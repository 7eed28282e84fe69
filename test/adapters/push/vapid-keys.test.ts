import { createECDH, generateKeyPairSync } from 'node:crypto';
import { mkdtempSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { generateVAPIDKeys } from 'web-push';
import { createPushSender, loadVapidKeys, readVapidKeys } from '../../../adapters/push';

function folderWith(privateKey?: string | Buffer, publicKey?: string | Buffer) {
  const folder = mkdtempSync(join(tmpdir(), 'pilcrow-vapid-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  if (privateKey !== undefined) writeFileSync(join(folder, 'vapid_private_key'), privateKey);
  if (publicKey !== undefined) writeFileSync(join(folder, 'vapid_public_key'), publicKey);
  return folder;
}

const contents = (folder: string) =>
  Object.fromEntries(readdirSync(folder).map((name) => [name, readFileSync(join(folder, name), 'latin1')]));

const pair = generateKeyPairSync('ec', { namedCurve: 'P-256' });
const point = pair.publicKey.export({ format: 'der', type: 'spki' }).subarray(-65);
const keys = {
  privateKey: String(pair.privateKey.export({ format: 'jwk' }).d),
  publicKey: point.toString('base64url'),
};
const scalar = Buffer.from(keys.privateKey, 'base64url');
const publicPem = pair.publicKey.export({ format: 'pem', type: 'spki' });
const publicDer = pair.publicKey.export({ format: 'der', type: 'spki' });
const der = (type) => pair.privateKey.export({ format: 'der', type });
const wrapped = (text) => text.replace(/.{64}/g, '$&\r\n');

test('workers that start at once agree on one new pair', async () => {
  const folder = folderWith();
  const [first, ...others] = await Promise.all(Array.from({ length: 20 }, () => loadVapidKeys(folder)));
  expect([...others, await loadVapidKeys(folder)]).toEqual(Array(20).fill(first));
  expect(contents(folder)).toEqual({
    vapid_private_key: `${first.privateKey}\n`,
    vapid_public_key: `${first.publicKey}\n`,
  });
  expect(statSync(join(folder, 'vapid_private_key')).mode & 0o777).toBe(0o600);
});

test.each([
  ['base64url with BOM and newline', `\uFEFF${keys.privateKey}\r\n`, `\uFEFF${keys.publicKey}\n`],
  ['padded base64', scalar.toString('base64'), point.toString('base64')],
  ['a sign byte', Buffer.concat([Buffer.of(0), scalar]).toString('base64url'), keys.publicKey],
  ['UTF-16', Buffer.from(`\uFEFF${keys.privateKey}\r\n`, 'utf16le'), keys.publicKey],
  ['SEC 1', pair.privateKey.export({ format: 'pem', type: 'sec1' }), publicPem],
  ['PKCS #8 with BOM', `\uFEFF${pair.privateKey.export({ format: 'pem', type: 'pkcs8' })}`, publicPem],
  ['PKCS #8 in binary DER', der('pkcs8'), publicDer],
  ['SEC 1 in binary DER', der('sec1'), publicDer],
  ['PKCS #8 in base64, as Java writes it', der('pkcs8').toString('base64'), publicDer.toString('base64')],
  ['SEC 1 in wrapped base64', wrapped(der('sec1').toString('base64')), wrapped(publicDer.toString('base64'))],
  ['hexadecimal', scalar.toString('hex'), point.toString('hex').toUpperCase()],
])('reads %s and leaves the files as they are', async (_, privateKey, publicKey) => {
  const folder = folderWith(privateKey, publicKey);
  const before = contents(folder);
  expect(await loadVapidKeys(folder)).toEqual(keys);
  expect(contents(folder)).toEqual(before);
});

test.each([
  [31, 'without', false],
  [31, 'with', true],
  [30, 'with', true],
])('reads a private key of %i bytes %s its public key, and signs with it', async (length, _, hasPublicKey) => {
  const short = Buffer.alloc(length, 0xd3);
  const curve = createECDH('prime256v1');
  curve.setPrivateKey(short);
  const publicKey = curve.getPublicKey('base64url');
  const loaded = await loadVapidKeys(folderWith(short.toString('base64url'), hasPublicKey ? publicKey : undefined));
  const privateKey = Buffer.concat([Buffer.alloc(32 - length), short]).toString('base64url');
  expect(loaded).toEqual({ publicKey, privateKey });
  await createPushSender({ subject: 'mailto:it@example.com' }, loaded).close();
});

test('reading creates nothing, and loading writes the derived public key', async () => {
  const empty = folderWith();
  expect(await readVapidKeys(empty)).toBeUndefined();
  expect(contents(empty)).toEqual({});

  const folder = folderWith(keys.privateKey);
  expect(await readVapidKeys(folder)).toEqual(keys);
  expect(readdirSync(folder)).toEqual(['vapid_private_key']);
  await loadVapidKeys(folder);
  expect(contents(folder).vapid_public_key).toBe(`${keys.publicKey}\n`);
});

const otherCurve = generateKeyPairSync('ec', { namedCurve: 'secp256k1' }).privateKey;

test.each([
  ['a lone public key', undefined, keys.publicKey, 'vapid_private_key is missing'],
  ['a mismatched pair', keys.privateKey, generateVAPIDKeys().publicKey, 'does not belong'],
  ['an empty private key', '', undefined, 'not a P-256 private key'],
  ['a cut private key', keys.privateKey.slice(0, -2), undefined, 'not a P-256 private key'],
  ['zero', 'A'.repeat(43), undefined, 'not a P-256 private key'],
  ['another curve', otherCurve.export({ format: 'pem', type: 'sec1' }), undefined, 'not a P-256 private key'],
  ['another curve in DER', otherCurve.export({ format: 'der', type: 'pkcs8' }), undefined, 'not a P-256 private key'],
  ['a key that is cut to 31 bytes', scalar.subarray(0, 31).toString('base64url'), keys.publicKey, 'does not belong'],
  ['the public key in its place', keys.publicKey, undefined, 'not a P-256 private key'],
  ['a broken public key', keys.privateKey, 'hello', 'not a P-256 public key'],
])('refuses %s and changes nothing', async (_, privateKey, publicKey, text) => {
  const folder = folderWith(privateKey, publicKey);
  const before = contents(folder);
  await expect(loadVapidKeys(folder)).rejects.toMatchObject({
    name: 'VapidKeyError',
    message: expect.stringContaining(text),
  });
  expect(contents(folder)).toEqual(before);
});

test('says so when the keys cannot be created', async () => {
  await expect(loadVapidKeys(join(folderWith(), 'none'))).rejects.toThrow('Cannot create vapid_private_key');
});
