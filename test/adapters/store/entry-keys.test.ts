import { expect, test } from 'vitest';
import { buildEntry } from '../../../planning/entries';
import { onBothDatabases, openForTest } from './databases';

onBothDatabases((newDatabase) => {
  test('an entry is found by exactly its key', async () => {
    const { entries } = await openForTest(await newDatabase());
    const keys = ['A-1', 'a-1', 'A-10', '5% "🍎" \\_'];
    const rules = { key: 'NUMBER', fieldProcessors: [], maps: [] };
    for (const [id, key] of keys.entries()) {
      const object = { id, guid: `G${id}`, name: 'A-1', attributes: { NUMBER: [key] }, maps: [] };
      const { entry } = await buildEntry(rules, object, {});
      await entries.record('orders', [{ guid: object.guid, readAt: 1, entry }], { announce: false });
    }
    const found = await Promise.all([...keys, 'A', '%', 'x\0'].map((key) => entries.guidsOf('orders', key)));
    expect(found).toEqual([['G0'], ['G1'], ['G2'], ['G3'], [], [], []]);
  });
});
