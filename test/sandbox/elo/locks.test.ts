import { expect, test } from 'vitest';
import { ALL, EDIT_ALL, SEED, start } from './helpers';

const [YES, FORCE, IF_FREE, SORD, DOC] = [1, 2, 4, 8, 16];
const [TEMPLATE, PHOTOS, NOTE, TARGET] = [2, 3, 4, 5];
const lock = ({ call }, objId, bset = YES) => call('checkoutSord', { objId, editInfoZ: EDIT_ALL, lockZ: { bset } });
const unlock = ({ call }, id, bset = YES) => call('checkinSord', { sord: { id }, sordZ: {}, unlockZ: { bset } });
const addVersion = ({ call }) =>
  call('checkinDocEnd', { document: { objId: NOTE, docs: [{ ext: 'txt', fileData: { data: '' } }] } });

test('YES succeeds again for its holder, IF_FREE does not, and FORCE is for administrators', async () => {
  const elo = await start();
  await lock(elo.anna, NOTE, IF_FREE);
  await lock(elo.anna, NOTE);
  await expect(lock(elo.anna, NOTE, IF_FREE)).rejects.toThrow('5022');
  await expect(lock(elo, NOTE)).rejects.toThrow('5022');
  await expect(unlock(elo, NOTE)).rejects.toThrow('5022');
  expect((await lock(elo, NOTE, FORCE)).sord.lockName).toBe('admin');
  await expect(unlock(elo.anna, NOTE, FORCE)).rejects.toThrow('5024');
  await unlock(elo, NOTE);
  await unlock(elo.anna, NOTE);
  expect(await elo.read(NOTE)).toMatchObject({ lockId: -1, lockIdSord: -1, lockIdDoc: -1, lockName: '' });
});

test('the metadata and the versions have a lock each', async () => {
  const elo = await start();
  await lock(elo.anna, NOTE, DOC);
  expect(await elo.read(NOTE)).toMatchObject({ lockId: 2, lockIdSord: -1, lockIdDoc: 2, lockName: 'anna' });
  await expect(lock(elo, NOTE)).rejects.toThrow('5022');
  await expect(addVersion(elo)).rejects.toThrow('5022');
  const { sord } = await lock(elo, NOTE, SORD);
  await addVersion(elo.anna);
  await expect(elo.anna.update(NOTE)).rejects.toThrow('5022');
  const store = (bset) => elo.call('checkinSord', { sord: { ...sord, name: 'Memo' }, sordZ: ALL, unlockZ: { bset } });
  await expect(store(YES)).rejects.toThrow('5022');
  await store(SORD);
  expect(await elo.read(NOTE)).toMatchObject({ name: 'Memo', lockIdSord: -1, lockIdDoc: 2 });
});

test('a lock of the user with id 0 shows as 0, and a search finds it', async () => {
  const [admin, anna] = SEED.users;
  const objects = [{ path: '¶Held', lockedBy: 'anna' }, { path: '¶Mine', lockedBy: 'admin' }, { path: '¶Free' }];
  const { read, names, at } = await start({ seed: { users: [admin, { ...anna, id: 0 }], objects } });
  expect(await read(2)).toMatchObject({ lockId: 0, lockIdSord: 0, lockName: 'anna' });
  expect(at('¶Held').lockedBy).toBe('anna');
  expect([await names({ lockId: '0' }), await names({ lockId: 'admin' })]).toEqual([['Held'], ['Mine']]);
});

test.each([
  ['lockBlocksMaps', 'checkinMap', { domainName: 'objekte', id: TARGET, objId: TARGET, data: [{ key: 'A' }] }],
  ['lockBlocksChildren', 'checkinSordPath', { parentId: TARGET, sords: [{ name: 'New' }], sordZ: {} }],
  ['lockBlocksChildren', 'copySord', { objId: NOTE, newParentId: TARGET, copySordZ: { bset: 1 } }],
  ['lockBlocksWorkflows', 'startWorkFlow', { templFlowId: 'Review', flowName: 'Flow', objId: TARGET }],
])('%s decides whether the lock of another user refuses %s', async (name, method, body) => {
  const { sandbox, call, anna } = await start();
  await lock(anna, TARGET);
  const before = sandbox.snapshot();
  await expect(call(method, body)).rejects.toThrow('5022');
  expect(sandbox.snapshot()).toEqual(before);
  sandbox.oddities[name] = false;
  await call(method, body);
  expect(sandbox.snapshot()).not.toEqual(before);
});

test('a map has a lock of its own', async () => {
  const { call, anna } = await start();
  const map = { domainName: 'objekte', id: TEMPLATE };
  await anna.call('checkoutMap', { ...map, lockZ: { bset: YES } });
  await expect(anna.call('checkoutMap', { ...map, lockZ: { bset: IF_FREE } })).rejects.toThrow('5022');
  await expect(call('checkinMap', map)).rejects.toThrow('5022');
  await anna.call('checkinMap', { ...map, unlockZ: { bset: YES } });
  expect((await call('checkoutMap', map)).lockId).toBe(-1);
});

test('a delete with a lock below is refused, or deletes the rest and answers false', async () => {
  const { sandbox, call, anna } = await start({ oddities: { lockedBelowAnswersFalse: false } });
  const deleted = () => sandbox.snapshot().flatMap(({ id, deleted }) => (deleted ? [id] : []));
  await lock(anna, PHOTOS);
  await expect(call('deleteSord', { objId: TEMPLATE })).rejects.toThrow('5022');
  expect(deleted()).toEqual([]);
  sandbox.oddities.lockedBelowAnswersFalse = true;
  expect([await call('deleteSord', { objId: TEMPLATE }), deleted()]).toEqual([false, [NOTE]]);
  expect(await anna.call('deleteSord', { objId: PHOTOS, unlockZ: { bset: YES } })).toBe(true);
  expect(sandbox.snapshot().map(({ lockedBy }) => lockedBy)).toEqual([null, null, null, null]);
});
