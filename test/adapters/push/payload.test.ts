import { randomUUID } from 'node:crypto';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { encrypt, generateVAPIDKeys } from 'web-push';
import { fitPayload, refitPayload } from '../../../adapters/push';

const LIMIT = 2_700;
const base = { title: 'Spesen', body: '', sectionId: 'expenses', key: '(GUID)' };
const fit = (changes: object) => JSON.parse(fitPayload({ ...base, ...changes }));

test('cuts nothing up to the last byte, and the body from there', () => {
  const body = 'x'.repeat(LIMIT - JSON.stringify(base).length);
  expect(fit({ body })).toEqual({ ...base, body });
  expect(fit({ body: `${body}x` })).toEqual({ ...base, body: `${body.slice(3)}…` });
});

test.each(['x', 'ä', '語', '😀'])("a long text of %s passes Mozilla's relay to Android", (character) => {
  const keys = { p256dh: generateVAPIDKeys().publicKey, auth: 'A'.repeat(22) };
  const { cipherText } = encrypt(
    keys.p256dh,
    keys.auth,
    fitPayload({ ...base, body: character.repeat(5_000) }),
    'aes128gcm',
  );
  // What autopush measures against 4,096 bytes.
  const relayed = { chid: randomUUID(), body: cipherText.toString('base64url'), con: 'aes128gcm' };
  expect(JSON.stringify(relayed).length).toBeLessThanOrEqual(4_096);
});

test('a waiting message of 3,993 bytes is cut again, and a short one stays as it is', () => {
  const body = 'x'.repeat(3_993 - JSON.stringify(base).length);
  expect(refitPayload(JSON.stringify({ ...base, body }))).toBe(fitPayload({ ...base, body }));
  expect(refitPayload('short')).toBe('short');
});

test('has a key only when given one', () => {
  expect(Object.keys(fit({ key: undefined }))).toEqual(['title', 'body', 'sectionId']);
});

test.each(['ü', '😀', '👨‍👩‍👧', '🇦🇹', 'e\u0301', '"', '\u0001'])('never splits %j', (character) => {
  for (let shift = 0; shift < 20; shift++) {
    const { body } = fit({ title: 'x'.repeat(shift), body: character.repeat(5_000) });
    expect(body.replaceAll(character, '')).toBe('…');
    expect(body.length).toBeGreaterThan(400);
  }
});

test('a long title leaves room for the body', () => {
  expect(fit({ title: 't'.repeat(9_000), body: 'short' }).body).toBe('short');
  const { title, body } = fit({ title: 't'.repeat(9_000), body: 'b'.repeat(9_000) });
  expect(title).toMatch(/^t{600,700}…$/);
  expect(body).toMatch(/^b{1900,}…$/);
});

test('drops a key that cannot fit, and never cuts an id', () => {
  expect(fit({ key: 'k'.repeat(5_000) })).toEqual({ title: 'Spesen', body: '', sectionId: 'expenses' });
  expect(() => fit({ sectionId: 's'.repeat(5_000) })).toThrow('leaves no room');
});

test('any text fits, and keeps its beginning', () => {
  const text = fc
    .tuple(fc.string({ unit: 'binary' }), fc.string(), fc.nat(400))
    .map(([wide, plain, times]) => (wide + plain).repeat(times));
  const property = fc.property(text, text, (title, body) => {
    const json = fitPayload({ ...base, title, body });
    expect(Buffer.byteLength(json)).toBeLessThanOrEqual(LIMIT);
    const fitted = JSON.parse(json);
    expect(title.startsWith(fitted.title.replace(/…$/, ''))).toBe(true);
    expect(body.startsWith(fitted.body.replace(/…$/, ''))).toBe(true);
  });
  fc.assert(property, { seed: 1, numRuns: 100 });
});
