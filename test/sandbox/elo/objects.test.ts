import { expect, test } from 'vitest';
import { ALL, EDIT_ALL, SEED, start } from './helpers';

const GUID = '(AAAAAAAA-0000-0000-0000-000000000001)';
const key = (id, ...data) => ({ objKeys: [{ id, data }] });

test('createSord stores nothing, and checkinSord keeps the chosen GUID', async () => {
  const { sandbox, call, create, read } = await start();
  const before = sandbox.snapshot();
  const info = await call('createSord', { parentId: '1', maskId: 'BOX', editInfoZ: { bset: '17', sordZ: ALL } });
  expect(info.sord).toMatchObject({ id: -1, objKeys: [{ id: 0, name: 'SHELF', data: [] }, { id: 1 }] });
  expect(info.mask.details).toMatchObject({ folderMask: true, documentMask: true });
  expect(info.maskNames.map(({ name }) => name)).toContain('SCAN');
  expect(sandbox.snapshot()).toEqual(before);
  const id = await create({ name: 'New', guid: GUID.toLowerCase(), ...key(0, 'a', 'b') });
  const sord = await read(GUID);
  expect(sord).toMatchObject({ id, guid: GUID, name: 'New', parentId: 1, lockId: -1, ownerName: 'admin' });
  expect(sord.objKeys[0]).toEqual({ id: 0, objId: id, name: 'NO', data: ['a', 'b'] });
  expect(sord.TStamp).toMatch(/^\d{4}(\.\d\d){5}$/);
});

test.each([
  ['an empty name', { name: ' ' }],
  ['a long name', { name: 'x'.repeat(129) }],
  ['a pilcrow in the name', { name: 'a¶b' }],
  ['a long value', key(0, 'x'.repeat(256))],
  ['a value above max', key(1, 'abcd')],
  ['a date that is not in the calendar', key(2, '20260230')],
  ['a local date', key(2, '14.03.2026')],
  ['a decimal comma', key(3, '1,50')],
  ['too many decimals', key(3, '1.505')],
  ['an integer above 32 bits', key(4, '2147483648')],
  ['an unknown line', key(9, 'x')],
  ['a document mask', { mask: 4, objKeys: [] }],
  ['a bare GUID', { guid: GUID.slice(1, -1) }],
  ['a document as parent', { parentId: 4 }],
])('%s is refused and nothing is stored', async (_, members) => {
  const { sandbox, create } = await start({ oddities: { roundsSurplusDecimals: false } });
  const before = sandbox.snapshot();
  await expect(create({ name: 'New', ...members })).rejects.toThrow(/^\[TICKET:\w{8}\.\.\.\]\[ELOIX:2000\]/);
  expect(sandbox.snapshot()).toEqual(before);
});

test('values at the limits pass, and the country picks the decimal separator', async () => {
  const { call, create, read, at } = await start();
  const values = ['x'.repeat(255), 'abc', '20240229000000', '-1.50', '2147483647'];
  const id = await create({ name: 'n'.repeat(128), objKeys: values.map((value, id) => ({ id, data: [value] })) });
  expect((await read(id)).objKeys.flatMap(({ data }) => data)).toEqual(values);
  await call('checkinSord', { ci: { country: 'DE' }, sord: { ...(await read(2)), ...key(3, '2,25') }, sordZ: ALL });
  expect(at('¶Template').attributes).toEqual({ TOTAL: ['2.25'] });
});

test('selectors decide which members are read and written', async () => {
  const { call, post, read, at } = await start();
  const readWith = async (sordZ) => (await call('checkoutSord', { objId: 2, editInfoZ: { sordZ } })).sord;
  expect(await readWith(undefined)).toBeUndefined();
  expect(await readWith({ bset: 32 })).toMatchObject({ name: 'Template', mask: 0, parentId: 0 });
  expect((await readWith({ bset: '2145422063697919' })).objKeys).toBeUndefined();
  expect((await readWith({ bset: '-1' })).objKeys).toHaveLength(5);
  const unquoted = await post('checkoutSord', {}, { body: `{"objId":2,"editInfoZ":{"sordZ":{"bset":${ALL.bset}}}}` });
  expect((await unquoted.json()).result.sord.name).toBe('Template');

  await call('checkinSord', { sord: { id: 2, name: 'Renamed', ...key(0, 'ignored') }, sordZ: { bset: '32' } });
  expect(at('¶Renamed')).toMatchObject({ mask: 'CONTRACT', attributes: { NO: ['17'] } });
  await call('checkinSord', { sord: { ...(await read(2)), parentId: 5, ...key(1, 'A') }, sordZ: ALL });
  expect(at('¶Renamed').attributes).toEqual({ CODE: ['A'] });
  await expect(call('checkinSord', { sord: { id: 2 } })).rejects.toThrow('2000');
});

test('each reaction to an existing GUID', async () => {
  const { sandbox, create, paths } = await start();
  const id = await create({ name: 'First', guid: GUID });
  await expect(create({ name: 'Second', guid: GUID })).rejects.toThrow('[ELOIX:5005]');
  sandbox.onExistingGuid = 'database-error';
  await expect(create({ name: 'Second', guid: GUID })).rejects.toThrow('...]java.sql.SQLException');
  sandbox.onExistingGuid = 'update';
  expect(await create({ name: 'Second', guid: GUID })).toBe(id);
  expect(paths().slice(4)).toEqual(['¶Second']);
});

test('every form of an id', async () => {
  const { read, at } = await start();
  const { guid } = at('¶Template');
  const note = [
    'ARCPATH:/Template/Photos/Note',
    `ARCPATH[${guid}]:¶Photos¶Note`,
    'MD5:5d41402abc4b2a76b9719d911017c592',
  ];
  for (const id of note) expect((await read(id)).name).toBe('Note');
  for (const id of [2, '2', guid, 'OKEY:NO=1%']) expect((await read(id)).name).toBe('Template');
  for (const id of [99, GUID, 'ARCPATH:¶No¶Such', 'OKEY:NO=1']) await expect(read(id)).rejects.toThrow('5023');
  await expect(read(guid.slice(1, -1))).rejects.toThrow('2000');
});

test('checkinSordPath makes one chain for parallel callers, or nothing', async () => {
  const { call, paths } = await start({ seed: { ...SEED, objects: [], refuseMask0ForFolders: true } });
  const path = (names, sordZ = {}) =>
    call('checkinSordPath', { parentId: 1, sords: names.map((name) => ({ name })), sordZ });
  const results = await Promise.all(Array.from({ length: 10 }, () => path(['A', 'B'])));
  expect(new Set(results.map(String)).size).toBe(1);
  await expect(path(['C', 'x'.repeat(200)])).rejects.toThrow('2000');
  await expect(path(['D'], ALL)).rejects.toThrow('cannot be used for a folder');
  expect(paths()).toEqual(['¶A', '¶A¶B']);
});

test('changeSordMask can carry values over by key, and stores nothing', async () => {
  const { call, read, at } = await start({ oddities: { maskChangeMatchesKeys: true } });
  const { sord } = await call('changeSordMask', { sord: await read(2), maskId: 'BOX', editInfoZ: EDIT_ALL });
  expect(at('¶Template').mask).toBe('CONTRACT');
  await call('checkinSord', { sord, sordZ: ALL });
  expect(at('¶Template')).toMatchObject({ mask: 'BOX', attributes: { NO: ['17'] } });
});

test('a generation 2 mask has no objKeys', async () => {
  const { call, create, read } = await start();
  expect((await call('checkoutDocMask', { maskId: 'MODERN', docMaskZ: { bset: 1 } })).dataOrganisation).toBe(2);
  expect((await read(await create({ name: 'New', ...key(0, 'x') }, 'MODERN'))).objKeys).toEqual([]);
});

test('a lock keeps other users out until it is released', async () => {
  const { call, anna, at } = await start();
  const rename = () => call('checkinSord', { sord: { id: 5, name: 'Mine' }, sordZ: { bset: 32 } });
  for (const _ of [1, 2]) await anna.call('checkoutSord', { objId: 5, editInfoZ: EDIT_ALL, lockZ: { bset: 1 } });
  await expect(rename()).rejects.toThrow('5022');
  await expect(call('deleteSord', { objId: 5 })).rejects.toThrow('5022');
  await anna.call('checkinSord', { sord: { id: 5 }, sordZ: {}, unlockZ: { bset: 1 } });
  await rename();
  expect(at('¶Mine').lockedBy).toBeNull();
});

test('permissions are enforced, and a move changes them only on request', async () => {
  const { sandbox, call, create, anna, at } = await start();
  const [shelf, safe] = sandbox.addObjects([
    { path: '¶Shelf', access: { anna: 'R' } },
    { path: '¶Safe', access: { admin: 'RWDELP' } },
  ]);
  await expect(anna.read(safe)).rejects.toThrow('5024');
  await expect(anna.create({ name: 'New', parentId: shelf })).rejects.toThrow('5024');
  const id = await create({ name: 'Draft', parentId: 0 });
  expect(at('Chaosablage¶Draft').parentId).toBe(0);
  await call('refSord', { objId: id, oldParentId: '0', newParentId: safe });
  expect(at('¶Safe¶Draft').access).toEqual({ everyone: 'RWDELP' });
  await call('copySord', {
    objId: id,
    newParentId: shelf,
    copySordZ: { bset: 1 },
    copyInfo: { adjustAclOverwrite: true },
  });
  expect(at('¶Shelf¶Draft').access).toEqual({ anna: 'R' });
});

test('references, and moves that are refused', async () => {
  const { call, read, at } = await start();
  for (const _ of [1, 2]) await call('refSord', { objId: 3, newParentId: 5 });
  expect((await read(3)).refPaths.map(({ pathAsString }) => pathAsString)).toEqual(['¶Template', '¶Target']);
  await call('deleteSord', { objId: 3, parentId: 5 });
  expect(at('¶Template¶Photos')).toMatchObject({ deleted: false, references: [] });
  await expect(call('refSord', { objId: 3, oldParentId: 5, newParentId: 1 })).rejects.toThrow('5023');
  const checked = { copySordZ: { bset: 1 }, copyInfo: { checkRecursion: true } };
  await expect(call('copySord', { objId: 2, newParentId: 3, ...checked })).rejects.toThrow(/5024.*inside itself/);
  await expect(call('copySord', { objId: 2, newParentId: 5, copySordZ: { bset: 4 } })).rejects.toThrow('9999');
});

test('a delete takes the subtree, can be undone, and is final only after a logical one', async () => {
  const { sandbox, call, read, paths } = await start();
  const remove = (deleteOptions = {}) => call('deleteSord', { objId: 2, deleteOptions });
  const deleted = () => sandbox.snapshot().map((object) => object.deleted);
  await expect(remove({ folderMustBeEmpty: true })).rejects.toThrow('5024');
  await remove({ deleteFinally: true });
  expect(deleted()).toEqual([false, false, false, false]);
  expect(await remove()).toBe(true);
  expect(deleted()).toEqual([true, true, true, false]);
  expect((await read(4)).deleted).toBe(true);
  await expect(read('ARCPATH:¶Template')).rejects.toThrow('5023');
  await call('restoreSord', { objId: 2 });
  expect(deleted()).toEqual([false, false, false, false]);
  await remove();
  await remove({ deleteFinally: true });
  expect(paths()).toEqual(['¶Target']);
  expect((await call('checkoutMap', { domainName: 'objekte', id: 2 })).items).toEqual([]);
});

test('maps merge, filter and keep odd keys as data', async () => {
  const { call, at } = await start();
  const map = { domainName: 'Objekte', id: '2', objId: 2 };
  const write = (...data) => call('checkinMap', { ...map, data });
  await write({ key: 'A', value: 'x'.repeat(255) }, { key: '__proto__', value: 'p' });
  await expect(write({ key: 'C', value: 'c' }, { key: 'D', value: 'x'.repeat(256) })).rejects.toThrow('2000');
  await expect(write({ key: 'C', blobValue: { data: Buffer.alloc(1048577).toString('base64') } })).rejects.toThrow(
    '2000',
  );
  expect(Object.keys((await call('checkoutMap', { ...map, keyNames: ['_*'] })).mapItems)).toEqual(['__proto__']);
  await call('deleteMap', { ...map, keyNames: ['A'] });
  expect(JSON.stringify(at('¶Template').maps)).toBe('{"objekte":{"strings":{"__proto__":"p"},"blobs":{"B":"ü"}}}');
});

test('the oddities of checkoutSord and deleteSord', async () => {
  const { sandbox, call, read, at } = await start();
  Object.assign(sandbox.oddities, { checkoutWithoutSord: true, deleteAnswersFalse: true });
  expect(await read(2)).toBeUndefined();
  expect((await call('checkoutDoc', { objId: 2, editInfoZ: EDIT_ALL })).sord.id).toBe(2);
  expect(await call('deleteSord', { objId: 2 })).toBe(false);
  expect(at('¶Template').deleted).toBe(false);
});
