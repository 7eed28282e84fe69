import { expect, test } from 'vitest';
import { device, entry, onBothDatabases, openForTest, reading } from './databases';

const DAY = 86_400_000;
const SECTION = { section: 'expenses' };
const ONE_ENTRY = { ...SECTION, entryKey: 'A' };

onBothDatabases((newDatabase) => {
  const open = async () => openForTest(await newDatabase());

  test('a device subscribes to a section and to entries, and leaves each on its own', async () => {
    const { subscriptions } = await open();
    await Promise.all([SECTION, SECTION, ONE_ENTRY].map((topic) => subscriptions.add(device('phone'), topic)));
    const subscriber = { device: 'phone', viewer: { role: 'USER' }, wantsSection: true, entryKeys: ['A'] };
    expect(await subscriptions.subscribersOf('expenses')).toEqual([subscriber]);
    expect([await subscriptions.hasAny('expenses'), await subscriptions.hasAny('other')]).toEqual([true, false]);

    expect(await subscriptions.remove('phone', SECTION)).toBe(true);
    expect(await subscriptions.remove('phone', SECTION)).toBe(false);
    expect(await subscriptions.subscribersOf('expenses')).toEqual([{ ...subscriber, wantsSection: false }]);
  });

  test("a device that passes to another user loses the former one's subscriptions", async () => {
    const { subscriptions } = await open();
    await subscriptions.add(device('phone', 'anna'), SECTION);
    await subscriptions.add({ ...device('phone', 'ben'), viewer: { role: 'GUEST' } }, ONE_ENTRY);
    expect(await subscriptions.subscribersOf('expenses')).toEqual([
      { device: 'phone', viewer: { role: 'GUEST' }, wantsSection: false, entryKeys: ['A'] },
    ]);
  });

  test('messages are numbered, replaced, deferred and removed', async () => {
    const { subscriptions, messages } = await open();
    await subscriptions.add(device('phone'), SECTION);
    await messages.replace('batch', [{ device: 'phone', payload: 'of an earlier attempt' }]);
    const rendered = Array.from({ length: 600 }, (_, number) => ({ device: 'phone', payload: `¶ ${number}` }));
    await messages.replace('batch', rendered);
    await messages.defer('batch', 499);
    await messages.remove('batch', 500);

    const { subscription } = device('phone');
    expect((await messages.unsent('batch', 499, 502)).sort((a, b) => a.number - b.number)).toEqual([
      { number: 499, device: 'phone', subscription, payload: '¶ 499', isDeferred: true },
      { number: 501, device: 'phone', subscription, payload: '¶ 501', isDeferred: false },
    ]);
    expect(await messages.unsent('batch', 0, 1)).toMatchObject([{ payload: '¶ 0' }]);
    expect(await messages.unsent('other', 0, 600)).toEqual([]);
  });

  test('a device that is gone gets no messages', async () => {
    const { subscriptions, messages } = await open();
    const ids = ['left', 'expired', 'stayed'];
    for (const id of ids) await subscriptions.add(device(id), SECTION);
    await messages.replace(
      'batch',
      ids.map((id) => ({ device: id, payload: '' })),
    );
    await subscriptions.remove('left', SECTION);
    await subscriptions.removeDevice('expired');
    expect(await messages.unsent('batch', 0, 3)).toMatchObject([{ device: 'stayed' }]);
    expect(await subscriptions.subscribersOf('expenses')).toMatchObject([{ device: 'stayed' }]);

    await subscriptions.removeAll();
    expect([await messages.unsent('batch', 0, 3), await subscriptions.hasAny('expenses')]).toEqual([[], false]);
  });

  test('pruning removes working rows after a week, and nothing that is still owed', async () => {
    const store = await open();
    const now = Date.now();
    const options = { cause: 'run', announce: true };
    await store.receipts.keep('scope', 'name', 1);
    await store.subscriptions.add(device('phone'), SECTION);
    await store.messages.replace('batch', [{ device: 'phone', payload: '' }]);
    await store.reindexHits.add('run', [{ guid: 'A', readAt: now, object: {} }]);
    await store.entries.record('s', [reading('A', now, {}), reading('GONE', now)], options);
    await store.changes.collect('s', 'batch');
    await store.entries.record('owed', [reading('B', now, {})], options);
    await store.writeLeases.acquire({ scope: 'scope', name: 'name', holder: 'first' }, 7 * DAY);
    const present = async () => [
      (await store.messages.unsent('batch', 0, 1)).length === 1,
      (await store.reindexHits.count('run')) === 1,
      (await store.changes.collect('s', 'batch')).length === 1,
      !(await store.writeLeases.acquire({ scope: 'scope', name: 'name', holder: 'second' }, 0)),
      (await store.entries.record('s', [reading('GONE', now - 1, {})], options))[0] === 'unchanged',
    ];

    await store.prune(now + 6 * DAY);
    expect(await present()).toEqual(Array(5).fill(true));
    await store.prune(now + 8 * DAY);
    expect(await present()).toEqual(Array(5).fill(false));
    expect(await store.receipts.read('scope', 'name')).toBe(1);
    expect(await store.entries.known('s', ['A'])).toEqual(['A']);
    expect(await store.changes.collect('owed', 'late')).toEqual([{ action: 'created', entry: entry('B') }]);
    expect(await store.subscriptions.hasAny('expenses')).toBe(true);
  });
});
