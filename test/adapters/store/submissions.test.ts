import { expect, test } from 'vitest';
import { onBothDatabases, openForTest } from './databases';

const HOUR = 3_600_000;
const history = (workflowId, namespace = 'default') => ({ namespace, workflowId });

onBothDatabases((newDatabase) => {
  const open = async () => openForTest(await newDatabase());

  test('a receipt keeps its first value, whatever that holds, and outlives the store', async () => {
    const location = await newDatabase();
    const { receipts } = await openForTest(location);
    const values = [{ text: 'Müller ¶ 🧾 \0 \ud800 \' "', list: [1.5, null] }, 0, false, '', null];
    for (const [index, value] of values.entries()) {
      expect(await receipts.keep('scope', `name ${index}`, value)).toEqual(value);
      expect(await receipts.keep('scope', `name ${index}`, 'later')).toEqual(value);
    }
    const other = await openForTest(location);
    expect(await other.receipts.read('scope', 'name 0')).toEqual(values[0]);
    expect(await other.receipts.read('SCOPE', 'name 0')).toBeUndefined();
  });

  test('of many who keep a receipt at once, all are told the same value', async () => {
    const { receipts } = await open();
    const told = await Promise.all(Array.from({ length: 20 }, (_, value) => receipts.keep('scope', 'name', value)));
    expect(told).toEqual(Array(20).fill(await receipts.read('scope', 'name')));
  });

  test('an open write keeps others out until it is closed or has settled', async () => {
    const { writeLeases } = await open();
    const by = (holder, name = 'copy') => ({ scope: 'scope', name, holder });
    const later = HOUR;
    expect(await writeLeases.acquire(by('first'), later)).toBe(true);
    expect(await writeLeases.acquire(by('first'), later + 1)).toBe(true);
    expect(await writeLeases.acquire(by('second', 'move'), later)).toBe(true);
    await writeLeases.release(by('second'));
    expect(await writeLeases.acquire(by('second'), later)).toBe(false);

    await writeLeases.release(by('first'));
    expect(await writeLeases.acquire(by('second'), -1)).toBe(true);
    const granted = await Promise.all(['a', 'b', 'c', 'd'].map((holder) => writeLeases.acquire(by(holder), later)));
    expect(granted.filter(Boolean)).toHaveLength(1);
  });

  test('a blob is held until the last history releases it', async () => {
    const { retention } = await open();
    await retention.retainBlobs(history('a'), []);
    await retention.retainBlobs(history('a'), ['shared', 'own', 'own']);
    await retention.retainBlobs(history('a', 'elsewhere'), ['shared']);
    expect(await retention.heldKeys('default')).toEqual(['own', 'shared']);

    await retention.releaseBlob(history('a'), 'shared');
    expect(await retention.heldKeys('default')).toEqual(['own']);
    expect(await retention.holdersOf('shared')).toEqual([history('a', 'elsewhere')]);
    await retention.releaseBlob(history('a', 'elsewhere'), 'shared');
    expect(await retention.holdersOf('shared')).toEqual([]);
  });

  test('the owners of receipts are listed once each, page by page, and only their own receipts go with them', async () => {
    const { retention, receipts } = await open();
    await receipts.keep('a', 'origin', 1, history('a'));
    await receipts.keep('a', 'for ever', 2);
    await receipts.keep('c', 'origin', 3, history('c'));
    await receipts.keep('a', 'second', 4, history('a'));
    await receipts.keep('b', 'origin', 5, history('b'));
    await receipts.keep('d', 'origin', 6, history('d', 'elsewhere'));
    const page = { namespace: 'default', keptBefore: Date.now() + HOUR, after: '', limit: 2 };
    expect(await retention.owners(page)).toEqual(['a', 'b']);
    expect(await retention.owners({ ...page, after: 'b' })).toEqual(['c']);
    expect(await retention.owners({ ...page, keptBefore: Date.now() - HOUR })).toEqual([]);

    await retention.forgetReceipts(history('a'));
    expect(await receipts.read('a', 'origin')).toBeUndefined();
    expect([await receipts.read('a', 'for ever'), await receipts.read('c', 'origin')]).toEqual([2, 3]);
  });

  test('shared values and settings are apart, and any name is plain data', async () => {
    const { shared, settings } = await open();
    await shared.set('rate', 1);
    await shared.set('rate', { eur: 1.1 });
    await shared.set('__proto__', { polluted: true });
    await settings.setOnce('rate', 'first');
    await settings.setOnce('rate', 'second');
    expect(Object.entries(await shared.all())).toEqual([
      ['__proto__', { polluted: true }],
      ['rate', { eur: 1.1 }],
    ]);
    await shared.unset('rate');
    expect(Object.keys(await shared.all())).toEqual(['__proto__']);
    expect(await settings.all()).toEqual({ rate: 'first' });
  });

  test('the clock counts milliseconds since 1970, and moves', async () => {
    const store = await open();
    const first = await store.now();
    expect(Math.abs(first - Date.now())).toBeLessThan(HOUR / 4);
    await expect.poll(() => store.now(), { timeout: 10_000 }).toBeGreaterThan(first);
  });
});

onBothDatabases((newDatabase) => {
  const intent = (holder, digest) => ({
    guid: '(G)',
    part: 'object',
    owner: { key: holder, lease: 'attributes', holder },
    fields: [{ field: 'name', digest, writer: { key: holder, id: `id of ${holder}`, acceptedAt: 1_773_050_400_123 } }],
    receipts: [{ scope: '(G)', name: holder, value: { digest } }],
    history: history(holder),
  });

  test('an announced write counts once it is confirmed, and a late second confirmation changes nothing', async () => {
    const store = await openForTest(await newDatabase());
    const { lastWrites, receipts } = store;
    const [first, refused, second] = [intent('first', 'one'), intent('refused', 'never'), intent('second', 'two')];
    await lastWrites.announce(first);
    expect([await lastWrites.unresolved('(G)'), (await lastWrites.read('(G)', ['name'])).size]).toEqual([[first], 0]);
    await lastWrites.confirm(first);
    await lastWrites.announce(refused);
    await lastWrites.withdraw(refused);
    const before = await store.now();
    await lastWrites.record(second);
    for (const late of [first, refused]) await lastWrites.confirm(late);

    const last = (await lastWrites.read('(G)', ['name', 'place'])).get('name');
    expect(last).toMatchObject({ digest: 'two', writer: second.fields[0].writer });
    expect(last.writtenAt).toBeGreaterThanOrEqual(before);
    expect(await lastWrites.unresolved('(G)')).toEqual([]);
    expect([await receipts.read('(G)', 'first'), await receipts.read('(G)', 'refused')]).toEqual([
      { digest: 'one' },
      undefined,
    ]);
  });
});
