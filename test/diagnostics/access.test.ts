// Scope, Entry fields and a source's ORIGIN_ values, through the planning that validate and preview share.
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { dump, load } from 'js-yaml';
import { afterAll, afterEach, beforeAll, describe, expect, test } from 'vitest';
import { withStore } from '../../adapters/store';
import { parseConfig } from '../../config';
import { preview } from '../../diagnostics/preview';
import { Rejection } from '../../planning/findings';
import { readSeed, startSandbox } from '../../sandbox/elo';
import { CUSTOMERS, customer, newOrder } from '../support/customers';
import { personAt } from '../support/person';
import { example, PERSON } from '../support/stack';

const folder = mkdtempSync(join(tmpdir(), 'pilcrow-test-'));
let sandbox;
let config;
beforeAll(async () => {
  const base = readSeed(example('sandbox.yml'));
  const seed = { ...base, users: [...base.users, PERSON], masks: [...base.masks, ...CUSTOMERS.seed.masks] };
  sandbox = await startSandbox({ seed });
  const written = load(readFileSync(example('pilcrow.yml'), 'utf8'));
  written.forms.form.push(...structuredClone(CUSTOMERS.forms));
  CUSTOMERS.edit(written);
  const env = { ELO_URL: sandbox.url, PILCROW_DATA_DIR: folder };
  config = await parseConfig(dump(written), { file: join(folder, 'pilcrow.yml'), env });
});
afterEach(() => sandbox.faults.clear());
afterAll(async () => {
  await sandbox?.close();
  rmSync(folder, { recursive: true });
});

const plan = (form, fields, user = customer('0007')) =>
  preview(config, config.forms.get(form), { form, fields, user }, true);
const values = async (...args) =>
  Object.fromEntries((await plan(...args)).attributes.map(({ key, values }) => [key, values.join('¶')]));
async function refusal(...args) {
  const error = await plan(...args).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(Rejection);
  return error.findings;
}
const index = (source, guid, entry) =>
  withStore(config.storage.database, (store) =>
    store.entries.record(source, [{ guid, readAt: 1, entry }], { announce: false }),
  );

describe('scope STRICT', () => {
  test.each(['strict', 'remove'])('lets %s act on an entry of the user that was never indexed', async (form) => {
    const { id, guid, path } = newOrder(sandbox);
    for (const key of [id, guid.toLowerCase()]) expect((await plan(form, { key })).target).toBe(path);
  });

  test.each(['strict', 'remove', 'fencedTwice'])(
    'gives %s one refusal for all that the user may not see',
    async (form) => {
      const deleted = newOrder(sandbox).id;
      await personAt(sandbox).delete(deleted);
      const idAt = (path) => sandbox.snapshot().find((object) => object.path === path).id;
      const keys = [
        newOrder(sandbox, { CLIENT: '0008' }).id,
        newOrder(sandbox, { CLIENT: '' }).id,
        newOrder(sandbox, { STATE: 'closed' }).id,
        deleted,
        idAt('¶Templates'),
        idAt('¶Templates¶Service call¶Checklist'),
        999_999,
      ];
      for (const key of keys) {
        expect(await refusal(form, { key })).toEqual([
          { code: 'key-not-found', message: `The key ${key} names no entry that you may see.`, subject: 'key' },
        ]);
      }
    },
  );

  test("does not tell of an object that Pilcrow's account may not read", async () => {
    const { id } = newOrder(sandbox);
    sandbox.faults.add({ kind: 'fail-before', code: 5024, method: 'checkoutSord', times: Infinity });
    expect(await refusal('strict', { key: id })).toMatchObject([{ code: 'key-not-found' }]);
  });

  test('does not believe an index that still has the former customer', async () => {
    const { id, guid } = newOrder(sandbox, { CLIENT: '0008' });
    await index('orders', guid, { key: guid.slice(1, -1), name: 'Stale', data: { CLIENT: '0007' } });
    expect(await refusal('strict', { key: id })).toMatchObject([{ code: 'key-not-found' }]);
    expect(await values('strict', { key: id, NOTE: 'mine' }, customer('0008'))).toMatchObject({ NOTE: 'mine' });
  });

  test("asks for the section's role, takes any of several sources, and leaves within in force", async () => {
    const { id: key, path } = newOrder(sandbox);
    expect(await refusal('adminOnly', { key })).toMatchObject([{ code: 'key-not-found' }]);
    expect((await plan('adminOnly', { key }, customer('0008', 'ADMIN'))).target).toBe(path);
    expect((await plan('either', { key })).target).toBe(path);
    expect(await refusal('fencedTwice', { key })).toMatchObject([{ code: 'key-outside' }]);
  });
});

describe("ORIGIN_X, where the form's source has X", () => {
  test('is a computed, map or built-in field of the entry, and an attribute keeps its own value', async () => {
    const { id } = newOrder(sandbox);
    await personAt(sandbox).setMap(id, 'STAGE', 'draft');
    const { NOTE } = await values('quote', { key: id });
    expect(NOTE).toMatch(/^open\|20\|draft\|.*Orders/);
  });

  test('is empty for an object that is no entry', async () => {
    expect(await values('quote', { key: newOrder(sandbox, { STATE: 'closed' }).id })).toEqual({ NOTE: 'closed|||' });
  });

  test('is not taken for empty if its processor fails, which stops no form that does not read it', async () => {
    const { id: key } = newOrder(sandbox, { AMOUNT: 'many' });
    expect(await refusal('double', { key })).toMatchObject([{ code: 'expression-failed', subject: 'ORIGIN_double' }]);
    expect(await values('strict', { key, NOTE: 'fine' })).toEqual({ NOTE: 'fine' });
  });
});

describe('an Entry field', () => {
  test('fills its EntryFields from the entry, whatever was sent', async () => {
    const { id, guid } = newOrder(sandbox);
    for (const ORDER of [guid, guid.slice(1, -1).toLowerCase(), [guid], id]) {
      expect(await values('claim', { NOTE: 'n', ORDER })).toMatchObject({ STATE: 'OPEN', DOUBLE: '20' });
    }
    const forged = await plan('claim', { NOTE: 'n', ORDER: guid, STATE: 'paid', DOUBLE: '20' });
    expect(forged.attributes).toContainEqual({ key: 'STATE', values: ['OPEN'] });
    expect(forged.warnings).toMatchObject([{ code: 'reserved-field', subject: 'STATE' }]);
  });

  test('gives a value for each of several entries, and none without an entry', async () => {
    const ORDER = [newOrder(sandbox).guid, newOrder(sandbox, { AMOUNT: '3' }).guid];
    expect((await values('claim', { NOTE: 'n', ORDER })).DOUBLE).toBe('20¶6');
    expect(await values('claim', { NOTE: 'n', DOUBLE: '99' })).toEqual({ NOTE: 'n' });
    expect((await values('claim', { NOTE: 'n', ORDER: '', DOUBLE: '99' })).DOUBLE).toBe('');
  });

  test('refuses what is unknown, hidden or no key at all in the same words', async () => {
    const own = newOrder(sandbox).guid;
    const others = [newOrder(sandbox, { CLIENT: '0008' }).guid, newOrder(sandbox, { STATE: 'closed' }).guid];
    for (const key of [...others, '999999', 'ARCPATH:¶Orders¶Order 1', '*']) {
      const message = `The field "ORDER" holds "${key}", which is not an entry that you may choose.`;
      expect(await refusal('claim', { NOTE: 'n', ORDER: [own, key] })).toEqual([
        { code: 'entry-not-found', message, subject: 'ORDER' },
      ]);
    }
    const tooMany = await refusal('claim', { NOTE: 'n', ORDER: [own, own, own, own] });
    expect(tooMany).toMatchObject([{ code: 'too-many-values' }]);
  });

  test('does not fill in a field whose processor failed', async () => {
    const ORDER = newOrder(sandbox, { AMOUNT: 'many' }).guid;
    expect(await refusal('claim', { NOTE: 'n', ORDER })).toMatchObject([
      { code: 'expression-failed', subject: 'DOUBLE' },
    ]);
  });

  test("finds a source's own key before it is indexed, and only the user's entry with exactly that key", async () => {
    newOrder(sandbox, { NUMBER: 'B 1/7', CLIENT: '0008', STATE: 'theirs' });
    const { guid } = newOrder(sandbox, { NUMBER: 'B 1/7', STATE: 'mine' });
    await index('numbered', guid, { key: 'former', name: 'Stale', data: { CLIENT: '0007' } });
    expect((await values('claimByNumber', { NOTE: 'n', ORDER: 'B 1/7' })).STATE).toBe('mine');
    for (const ORDER of ['B*', 'B 1/?', 'former', 'B'.repeat(100_000)]) {
      expect(await refusal('claimByNumber', { NOTE: 'n', ORDER })).toMatchObject([{ code: 'entry-not-found' }]);
    }
  });

  test('reads no object whose key merely fits the wildcards in what was sent', async () => {
    const { guid } = newOrder(sandbox, { NUMBER: 'C-?' });
    const other = newOrder(sandbox, { NUMBER: 'C-1' }).guid;
    const when = (call) => JSON.stringify(call.body).includes(other);
    sandbox.faults.add({ kind: 'fail-before', code: 2000, method: 'checkoutSord', when, times: Infinity });
    for (const ORDER of ['???', 'C-*', 'c-1']) {
      expect(await refusal('claimByNumber', { NOTE: 'n', ORDER })).toMatchObject([{ code: 'entry-not-found' }]);
    }
    for (const ORDER of ['C-?', guid]) expect((await values('claimByNumber', { NOTE: 'n', ORDER })).STATE).toBe('open');
  });

  test('on a hidden page gives way to a field of its name on a shown page, and so does an EntryField', async () => {
    const { guid, number } = newOrder(sandbox);
    for (const fields of [
      { NOTE: 'typed', ORDER: 'By telephone', STATE: 'new' },
      { NOTE: 'typed', ORDER: guid, STATE: 'new' },
      { NOTE: 'numbered', ORDER: number, STATE: 'new' },
    ]) {
      expect(await values('claimOrType', fields)).toEqual(fields);
    }
    for (const NOTE of ['picked', 'none']) {
      expect((await values('claimOrType', { NOTE, ORDER: guid, STATE: 'paid' })).STATE).toBe('OPEN');
      expect(await values('claimOrType', { NOTE, STATE: 'paid' })).toEqual({ NOTE });
    }
    const ofOtherPage = await refusal('claimOrType', { NOTE: 'picked', ORDER: number });
    expect(ofOtherPage).toMatchObject([{ code: 'entry-not-found' }]);
  });

  test("is taken as it is sent if its section is not Pilcrow's", async () => {
    const fields = { NOTE: 'n', ORDER: 'anyone', STATE: 'ADMIN' };
    expect(await values('claimOnUser', fields)).toEqual(fields);
  });
});
