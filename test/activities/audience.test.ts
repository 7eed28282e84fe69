import { describe, expect, test } from 'vitest';
import { prepareBatch } from '../../activities/notifications/prepare';
import { maySee } from '../../planning/visibility';
import { openForTest, useSqlite } from '../adapters/store/databases';
import { load, withSource } from '../config/support';

const entryWith = (data, more) => ({ key: 'K', name: 'Order', data, ...more });
const sees = (customFields, entry, visibleWhen) => maySee({ roles: [], visibleWhen }, { customFields }, entry);

describe('who sees an entry', () => {
  test.each([
    [{ CLIENT: '0007' }, { CLIENT: '0007' }, true],
    [{ CLIENT: '0008' }, { CLIENT: '0007' }, false],
    [{ CLIENT: '7' }, { CLIENT: '0007' }, false],
    [{ CLIENT: '000' }, { CLIENT: '0007' }, false],
    [{ CLIENT: '*' }, { CLIENT: '0007' }, false],
    [{ CLIENT: '7' }, { CLIENT: 7 }, true],
    [{ CLIENT: ' Müller'.normalize('NFD') }, { CLIENT: 'Müller' }, true],
    [{ CLIENT: '0008' }, { CLIENT: ['0007', '0008'] }, true],
    [{ CLIENT: '0008' }, { CLIENT: '' }, false],
    [{ CLIENT: '' }, { CLIENT: '' }, false],
    [{ CLIENT: '' }, { CLIENT: '0007' }, false],
    [{ client: '0008' }, { CLIENT: '0007' }, false],
    [{ CLIENT: '0007', SITE: 'Graz' }, { CLIENT: '0007', SITE: 'Linz' }, false],
    [{ SITE: 'Graz', constructor: 'x' }, { CLIENT: '0007' }, true],
    [undefined, { CLIENT: '0007' }, true],
  ])('a user with %j and an entry with %j: %s', (customFields, data, expected) => {
    expect(sees(customFields, entryWith(data))).toBe(expected);
  });

  test('a field whose processor failed hides the entry from those whom it would filter', () => {
    const pairs = [{ entryField: 'CLIENT', customField: 'customer' }];
    for (const data of [{}, { CLIENT: '0007' }]) {
      const entry = entryWith(data, { failed: ['CLIENT'] });
      const results = [
        sees({ CLIENT: '0007' }, entry),
        sees({ customer: '0007' }, entry, pairs),
        sees({ SITE: 'Graz' }, entry),
      ];
      expect(results).toEqual([false, false, true]);
    }
  });

  test('visibleWhen replaces the rule, and an empty one turns it off', () => {
    const entry = entryWith({ CLIENT: '0007' }, { builtIn: { owner: 'anna' } });
    const byOwner = [{ entryField: 'owner', customField: 'login' }];
    expect(sees({ CLIENT: '0008', login: 'anna' }, entry, byOwner)).toBe(true);
    expect(sees({ CLIENT: '0007' }, entry, byOwner)).toBe(false);
    expect(sees({ CLIENT: '0008' }, entry, [])).toBe(true);
  });
});

describe('a batch', () => {
  const newDatabase = useSqlite();

  /** Each reading is `[guid, data, key]`. Gives the texts for each device. */
  async function told(readings, lines = '') {
    const store = await openForTest(await newDatabase());
    const config = await load(`${withSource('sourceSpecific: {mask: ORDER}')}section:
  sections:
    - name: orders
      push: { bodySingleItem: '{{name}} of {{CLIENT}}', bodySection: '{{totalCount}} changes' }
      ${lines}
application: { push: { push_service_subject: 'mailto:it@example.com' } }
`);
    // The viewers are as 0.1.0 stored them.
    const viewers = {
      seven: { customFields: { CLIENT: '0007' } },
      eight: { customFields: { CLIENT: '0008' } },
      staff: {},
    };
    for (const [id, viewer] of Object.entries(viewers)) {
      await store.subscriptions.add({ id, userId: id, subscription: {}, viewer }, { section: 'orders' });
    }
    const watcher = { id: 'watcher', userId: 'w', subscription: {}, viewer: viewers.seven };
    await store.subscriptions.add(watcher, { section: 'orders', entryKey: 'A' });
    for (const [readAt, [guid, data, key = guid]] of readings.entries()) {
      const entry = data && { key, name: guid, data };
      await store.entries.record('orders', [{ guid, readAt, entry }], { cause: `c${readAt}`, announce: true });
    }
    await prepareBatch({ store, config: () => config }, 'orders', 'batch');
    const messages = await store.messages.unsent('batch', 0, 100);
    return Object.fromEntries(messages.map(({ device, payload }) => [device, JSON.parse(payload).body]));
  }

  test('tells a customer of their own entries only, and counts no others', async () => {
    const readings = [
      ['A', { CLIENT: '0007' }],
      ['B', { CLIENT: '0008' }],
      ['C', { CLIENT: '0008' }],
    ];
    expect(await told(readings)).toEqual({
      seven: 'A of 0007',
      watcher: 'A of 0007',
      eight: '2 changes',
      staff: '3 changes',
    });
    expect(await told(readings, 'visibleWhen: {}')).toMatchObject({ seven: '3 changes', eight: '3 changes' });
  });

  test('tells only the new customer of an entry that has moved, and nobody of a removed one', async () => {
    const created = ['A', { CLIENT: '0007' }];
    expect(await told([created, ['A', { CLIENT: '0008' }]])).toEqual({ eight: 'A of 0008', staff: 'A of 0008' });
    expect(await told([created, ['A', undefined]])).toEqual({});
  });

  test("does not send one customer the text of another's entry with the same key", async () => {
    const readings = [
      ['A', { CLIENT: '0007' }, '1001'],
      ['B', { CLIENT: '0008' }, '1001'],
    ];
    expect(await told(readings)).toMatchObject({ seven: 'A of 0007', eight: 'B of 0008' });
  });
});
