import { expect, test } from 'vitest';
import { keys, startWith, valuesIn } from './helpers';

const GUARDED = {
  groups: [{ name: 'Clerks', members: ['anna'] }],
  masks: [
    {
      name: 'M',
      fields: [
        'OPEN',
        { key: 'SECRET', access: { everyone: '' } },
        { key: 'FIXED', default: 'new', access: { Clerks: 'R' } },
      ],
    },
  ],
  objects: [{ path: '¶Case', mask: 'M', attributes: { OPEN: 'o', SECRET: 's', FIXED: 'f' } }],
};

test('a line that the user may not read is empty for her, in a search too', async () => {
  const { anna, names } = await startWith(GUARDED);
  expect((await anna.mask('M')).lines.map(({ access }) => access)).toEqual([3, 0, 1]);
  expect(valuesIn(await anna.read(2))).toEqual({ OPEN: ['o'], SECRET: [], FIXED: ['f'] });
  const search = { objKeys: [{ name: 'SECRET', data: ['s'] }] };
  expect([await anna.names(search), await names(search)]).toEqual([[], ['Case']]);
});

test.each([
  ['sent back empty', {}, {}, undefined],
  ['left out', keys({ 0: 'o', 2: 'f' }), {}, undefined],
  ['sent back empty', {}, { protectsUnreadableLines: true }, ['s']],
  ['left out', keys({ 0: 'o', 2: 'f' }), { protectsUnreadableLines: true }, ['s']],
  ['sent back empty', {}, { keepsOmittedLines: true }, undefined],
  ['left out', keys({ 0: 'o', 2: 'f' }), { keepsOmittedLines: true }, ['s']],
])('an unreadable line that is %s (%j) under %j ends as %j', async (_, members, oddities, expected) => {
  const { anna, at } = await startWith({ ...GUARDED, oddities });
  await anna.update(2, members);
  expect(at('¶Case').attributes).toEqual({ OPEN: ['o'], SECRET: expected, FIXED: ['f'] });
});

test('a change to a line without write access is ignored, or refused', async () => {
  const { sandbox, anna, at } = await startWith(GUARDED);
  await anna.update(2, keys({ 0: 'changed', 2: 'changed' }));
  expect(at('¶Case').attributes).toEqual({ OPEN: ['changed'], FIXED: ['f'] });
  sandbox.oddities.refusesUnwritableLines = true;
  await expect(anna.update(2, keys({ 2: 'changed' }))).rejects.toThrow('5024');
  await anna.create({ name: 'New' }, 'M');
  expect(at('¶New').attributes).toEqual({ FIXED: ['new'] });
});

test("an inherited line always has its parent's value", async () => {
  const { call, create, update, at } = await startWith({
    masks: [
      { name: 'TOP', fields: [{ key: 'K', inherit: true }] },
      { name: 'BELOW', fields: [{ key: 'K', inheritFromParent: true }] },
    ],
    objects: [
      { path: '¶A', mask: 'TOP', attributes: { K: 'a' } },
      { path: '¶B', mask: 'TOP', attributes: { K: 'b' } },
    ],
  });
  const child = await create({ name: 'Child', parentId: 2, ...keys({ 0: 'own' }) }, 'BELOW');
  await create({ name: 'Leaf', parentId: child }, 'BELOW');
  await create({ name: 'Alone', ...keys({ 0: 'own' }) }, 'BELOW');
  await update(child, keys({ 0: 'own' }));
  expect(['¶A¶Child', '¶A¶Child¶Leaf', '¶Alone'].flatMap((path) => at(path).attributes.K)).toEqual(['a', 'a', 'own']);
  await update(2, keys({ 0: 'changed' }));
  expect(at('¶A¶Child¶Leaf').attributes.K).toEqual(['changed']);
  await call('copySord', { objId: child, newParentId: 3, copySordZ: { bset: 1 } });
  expect(at('¶B¶Child¶Leaf').attributes.K).toEqual(['b']);
});

test('a mask reports its display name and the rules for clients', async () => {
  const rules = { required: true, min: 2, validateExpression: '^A', onlyBuzzwords: true, readOnly: true, hidden: true };
  const line = { key: 'K', ...rules, inherit: true, inheritFromParent: true, serverScriptName: 'list.js' };
  const { call, mask } = await startWith({ masks: [{ name: 'Beleg', displayName: 'Invoice', fields: [line] }] });
  expect(await mask('Beleg')).toMatchObject({ displayName: 'Invoice', lines: [line] });
  await expect(mask('Invoice')).rejects.toThrow('5023');
  const { maskNames } = await call('createSord', { editInfoZ: { bset: 1 } });
  expect(maskNames.at(-1)).toMatchObject({ name: 'Beleg', displayName: 'Invoice', dataOrganisation: 0 });
});

test('a keyword list has nested, disabled and raw entries, and is cut at max', async () => {
  const { call } = await startWith({
    keywordLists: {
      KIND: [
        'Lease',
        { text: 'Old', enabled: false, children: ['Loan'] },
        { text: 'EU-', add: true, children: ['DE'] },
        'by %%E%',
      ],
    },
  });
  const { KEYWORD } = await call('getConstants');
  const list = async (max, keywordZ = KEYWORD.mbView, kwid = 'KIND') =>
    (await call('checkoutKeywordList', { kwid, max, keywordZ })).children;
  const entries = await list(2000);
  expect(entries).toMatchObject([
    { text: 'Lease', enabled: true, raw: false },
    { text: 'Old', enabled: false, children: [{ text: 'Loan', enabled: true, raw: false }] },
    { text: 'EU-', enabled: false, children: [{ text: 'DE', enabled: true, raw: true }] },
    { text: 'by admin', raw: true },
  ]);
  expect(await call('cookKeyword', { kwid: entries[2].children[0].id })).toBe('EU-DE');
  expect((await list(2000, KEYWORD.mbEdit))[3].text).toBe('by %%E%');
  expect(await list(2)).toMatchObject([{ text: 'Lease' }, { text: 'Old', children: [] }]);
  await expect(list(2000, KEYWORD.mbView, 'NONE')).rejects.toThrow('5023');
});

test('getUserNames finds users and groups', async () => {
  const { call } = await startWith(GUARDED);
  const { CHECKOUT_USERS: select, USER_INFO } = await call('getConstants');
  const find = (checkoutUsersZ, ...ids) => call('getUserNames', { ids, checkoutUsersZ });
  const [anna, clerks] = await find(select.BY_IDS, 'ANNA', 'Clerks');
  expect([anna.name, anna.type, clerks.type]).toEqual(['anna', USER_INFO.TYPE_USER, USER_INFO.TYPE_GROUP]);
  expect(await find(select.BY_IDS_RAW, anna.guid, anna.id)).toEqual([anna, anna]);
  expect((await find(select.ALL_GROUPS)).map(({ name }) => name)).toEqual(['everyone', 'Clerks']);
  expect([(await find(select.ALL_USERS)).length, (await find(select.ALL_USERS_AND_GROUPS)).length]).toEqual([3, 5]);
  await expect(find(select.BY_IDS, 'nobody')).rejects.toThrow('5023');
});
