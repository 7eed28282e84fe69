import { expect, test } from 'vitest';
import { entry, onBothDatabases, openForTest, reading } from './databases';

const by = (cause, rest) => ({ cause, announce: true, ...rest });
const QUIET = { announce: true };
const keysOf = (entries) => entries.map(({ key }) => key);
const many = (count) => Array.from({ length: count }, (_, index) => `G${String(index).padStart(4, '0')}`);

onBothDatabases((newDatabase) => {
  const open = async () => openForTest(await newDatabase());

  test('an entry is created, unchanged, updated, removed and created again', async () => {
    const { entries } = await open();
    const states = [undefined, { n: 1 }, { n: 1 }, { n: 2 }, undefined, undefined, { n: 3 }];
    const outcomes = [];
    for (const [at, data] of states.entries()) {
      outcomes.push(...(await entries.record('s', [reading('A', at, data)], by(`run ${at}`))));
      expect(await entries.find('s')).toEqual(data ? [entry('A', data)] : []);
      expect(await entries.known('s', ['A', 'B'])).toEqual(data ? ['A'] : []);
    }
    expect(outcomes).toEqual(['unchanged', 'created', 'unchanged', 'updated', 'removed', 'unchanged', 'created']);
    expect([await entries.find('other'), await entries.known('s', [])]).toEqual([[], []]);
  });

  test("a second attempt is told the first one's outcome, and announces nothing twice", async () => {
    const { entries, changes } = await open();
    await entries.record('s', [reading('A', 1, {})], by('run'));
    expect(await changes.collect('s', 'batch')).toHaveLength(1);
    expect(await entries.record('s', [reading('A', 2, {})], by('run'))).toEqual(['created']);
    expect(await changes.hasUncollected('s')).toBe(false);
  });

  test('an older reading neither overwrites, removes nor revives', async () => {
    const { entries } = await open();
    await entries.record('s', [reading('A', 9, { n: 2 }), reading('B', 9, { n: 2 }), reading('C', 9)], by('new'));
    const stale = [reading('A', 8, { n: 1 }), reading('B', 8), reading('C', 8, { n: 1 })];
    expect(await entries.record('s', stale, by('old'))).toEqual(Array(3).fill('unchanged'));
    expect(await entries.find('s')).toEqual([entry('A', { n: 2 }), entry('B', { n: 2 })]);
  });

  test('the first reading is quiet, except for what a submission changed meanwhile', async () => {
    const { entries, changes } = await open();
    const since = Date.now();
    expect(await entries.record('s', [reading('A', 1, {}), reading('B', 1, {})], QUIET)).toEqual([
      'created',
      'created',
    ]);
    expect([await changes.hasUncollected('s'), await entries.isComplete('s')]).toEqual([false, false]);
    await entries.markComplete('s');
    expect(await entries.isComplete('s')).toBe(true);

    expect(await entries.record('s', [reading('A', 2, {})], by('earlier', { since }))).toEqual(['created']);
    expect(await entries.record('s', [reading('B', 2, {})], by('later', { since: since + 1e9 }))).toEqual([
      'unchanged',
    ]);
    expect(await changes.collect('s', 'batch')).toEqual([{ action: 'created', entry: entry('A') }]);
  });

  test('of many who record at once, one creates the entry and the latest reading stays', async () => {
    const { entries } = await open();
    const times = [3, 11, 7, 0, 9, 12, 1, 5, 10, 2, 8, 4, 6];
    const outcomes = await Promise.all(times.map((n) => entries.record('s', [reading('A', n, { n })], by(`run ${n}`))));
    expect(outcomes.flat().filter((outcome) => outcome === 'created')).toHaveLength(1);
    expect(await entries.find('s')).toEqual([entry('A', { n: 12 })]);
  });

  test('a search takes its text literally, in any letter case', async () => {
    const { entries } = await open();
    const texts = { A: '100%', B: '1000', C: 'a_b', D: 'axb', E: 'ÄPFEL!', F: "back\\slash\0 o'clock" };
    const readings = Object.entries(texts).map(([guid, text]) => reading(guid, 1, { rows: [{ text }] }));
    await entries.record('s', readings, QUIET);
    const find = async (search, limit) => keysOf(await entries.find('s', { search, limit })).join('');
    const expected = { '%': 'A', '0%': 'A', _: 'C', 'a\u0308pfel': 'E', '!': 'E', '\\': 'F', "O'C": 'F', rows: '' };
    for (const [search, keys] of Object.entries(expected)) expect(await find(search), search).toBe(keys);
    expect(await find('slash\0')).toBe('F');
    expect([await find('entry', 2), await find('entry d'), await find('', 0)]).toEqual(['AB', 'D', '']);
  });

  test('a batch takes the changes once, with their latest content and without what is gone', async () => {
    const { entries, changes } = await open();
    await entries.record('s', [reading('B', 1, { n: 1 })], by('unheard', { announce: false }));
    expect(await changes.hasUncollected('s')).toBe(false);
    await entries.record('s', [reading('A', 2, { n: 1 }), reading('C', 2, {})], by('first'));
    await entries.record('s', [reading('A', 3, { n: 2 }), reading('B', 3, { n: 2 }), reading('C', 3)], by('second'));
    const batch = [
      { action: 'created', entry: entry('A', { n: 2 }) },
      { action: 'updated', entry: entry('B', { n: 2 }) },
    ];
    expect(await changes.collect('other', 'one')).toEqual([]);
    expect(await changes.collect('s', 'one')).toEqual(batch);

    await entries.record('s', [reading('D', 4, {})], by('third'));
    expect(await changes.collect('s', 'one')).toEqual(batch);
    expect(await changes.collect('s', 'two')).toEqual([{ action: 'created', entry: entry('D') }]);
  });

  test('a listing longer than one statement is paged, and shows which entries it lacks', async () => {
    const { entries, reindexHits } = await open();
    const guids = many(1203);
    const readings = guids.map((guid) => reading(guid, 1, {}));
    expect(await entries.record('s', readings, by('run'))).toEqual(Array(1203).fill('created'));
    const listed = guids.slice(3).map((guid) => ({ guid, readAt: 1.5, object: { guid } }));
    await reindexHits.add('run', [...listed, listed[0]].reverse());
    await reindexHits.add('another', [{ ...listed[0], guid: 'G0000' }]);
    await entries.record('s', [reading('G0001', 2)], by('removal'));

    expect(await reindexHits.count('run')).toBe(1200);
    expect(await reindexHits.page('run', { after: 'G0004', limit: 2 })).toEqual(listed.slice(2, 4));
    expect(await reindexHits.missing('run', 's', { after: '', limit: 5 })).toEqual(['G0000', 'G0002']);
    expect(await reindexHits.missing('run', 's', { after: 'G0000', limit: 5 })).toEqual(['G0002']);
    await reindexHits.drop('run');
    expect([await reindexHits.count('run'), await reindexHits.count('another')]).toEqual([0, 1]);
  });
});
