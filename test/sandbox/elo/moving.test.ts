import { expect, test } from 'vitest';
import { ALL, SEED, start, startWith } from './helpers';

const move = ({ call }, objId, newParentId, copyInfo) =>
  call('copySord', { objId, newParentId, copySordZ: { bset: 1 }, copyInfo });

const RESTRICTED = {
  objects: [
    { path: '¶From', access: { anna: 'RWL' } },
    { path: '¶To', access: { everyone: 'RL' } },
    { path: '¶From¶Case', access: { anna: 'RWL', jörg: 'R' } },
    { path: '¶From¶Case¶Part' },
  ],
};

test.each([
  ['adjustAclOverwrite', { everyone: 'RL' }],
  ['adjustAclDifference', { everyone: 'RL', jörg: 'R' }],
])('%s leaves the permissions %j', async (option, expected) => {
  const elo = await startWith(RESTRICTED);
  await move(elo, 4, 3, { [option]: true });
  expect([elo.at('¶To¶Case').access, elo.at('¶To¶Case¶Part').access]).toEqual([expected, expected]);
});

test("changing permissions needs the object's P and the user's right", async () => {
  const elo = await startWith(RESTRICTED);
  await expect(move(elo.anna, 4, 3, { adjustAclDifference: true })).rejects.toThrow('permission "permission"');
  await expect(elo.anna.update(4, { aclItems: [{ id: 9999, access: 63 }] })).rejects.toThrow('5024');
  await elo.anna.update(4);
  await move(elo.anna, 4, 3);

  const [admin, anna] = SEED.users;
  const other = await start({ seed: { ...SEED, users: [admin, { ...anna, rights: { editPermissions: false } }] } });
  await expect(move(other.anna, 3, 5, { adjustAclOverwrite: true })).rejects.toThrow('right "editPermissions"');
  expect(other.at('¶Template¶Photos').parentId).toBe(2);
});

test('a mask gives new objects its own permissions', async () => {
  const { create, at } = await startWith({ masks: [{ name: 'M', objectAccess: { anna: 'R' } }] });
  await create({ name: 'New' }, 'M');
  expect(at('¶New').access).toEqual({ anna: 'R' });
});

test('an unchecked move below itself cuts a tree off, and nothing hangs on it', async () => {
  const elo = await start();
  const { sandbox, call, read, paths } = elo;
  await move(elo, 2, 3, { adjustAclOverwrite: true });
  expect(paths().map((path) => path.split('¶')[0])).toEqual(['Cycle', 'Cycle', 'Cycle', '']);
  await expect(read('ARCPATH:¶Template')).rejects.toThrow('5023');
  expect((await read(4)).refPaths[0].pathAsString).toBe('¶Template¶Photos');
  const findInfo = { findChildren: { parentId: 2, endLevel: -1 } };
  expect((await call('findFirstSords', { findInfo, max: 9, sordZ: {} })).ids).toHaveLength(3);
  expect(sandbox.tree()).toContain('Cycle¶Template¶Photos¶Note');
  expect((await fetch(`${sandbox.url}?at=2`)).status).toBe(200);
  for (const deleteFinally of [false, true]) await call('deleteSord', { objId: 2, deleteOptions: { deleteFinally } });
  expect(paths()).toEqual(['¶Target']);
});

test('manSortIdx places an object, and a missing one means the front', async () => {
  const elo = await startWith({ objects: ['T', 'T¶A', 'T¶B', 'X', 'Y', 'Z'].map((path) => ({ path: `¶${path}` })) });
  await move(elo, 5, 2, {});
  await move(elo, 6, 2, { manSortIdx: -1 });
  await move(elo, 7, 2, { manSortIdx: 2 });
  await elo.create({ name: 'N', parentId: 2 }, 'Ordner');
  const { sords } = await elo.call('findFirstSords', {
    findInfo: { findChildren: { parentId: 2 } },
    max: 9,
    sordZ: ALL,
  });
  expect(sords.map(({ name }) => name).join('')).toBe('XAZBYN');
});

test('an unreadable folder is named -- in a path, with or without its id', async () => {
  const { sandbox, anna } = await startWith({
    objects: [
      { path: '¶Safe', access: { admin: 'R' } },
      { path: '¶Safe¶Case', access: { anna: 'R' } },
    ],
  });
  expect((await anna.read(3)).refPaths).toEqual([{ pathAsString: '¶--', path: [{ id: 0, guid: '', name: '--' }] }]);
  sandbox.oddities.hidesUnreadableIds = false;
  expect((await anna.read(3)).refPaths[0].path).toMatchObject([{ id: 2, name: '--' }]);
});

test('a copy leaves out references, attachments and notes unless they are asked for', async () => {
  const { sandbox, call, copy, at } = await startWith({
    objects: [
      {
        path: '¶Template¶Form',
        file: { name: 'a.txt', text: '' },
        attachment: { name: 'b.txt', text: 'b' },
        notes: ['Sign'],
      },
      { path: '¶Template¶Sub¶Inner', references: ['¶Template'] },
      { path: '¶Outer', references: ['¶Template'] },
    ],
  });
  const { notes, document } = await call('checkoutDoc', { objId: 3, editInfoZ: { bset: 2048 + 128 } });
  expect([notes, document.atts]).toMatchObject([[{ desc: 'Sign' }], [{ ext: 'txt', size: '1' }]]);
  await copy({ targetName: 'Bare' });
  await copy({ targetName: 'Full', inclAttachments: true, keepCurrentNotes: true }, { inclReferences: true });
  await copy({ targetName: 'Linked', keepReferences: true }, { inclReferences: true });
  await sandbox.faults.settled();
  const extras = (path) => [at(path).notes, at(path).attachments?.length];
  expect([extras('¶Bare¶Form'), extras('¶Full¶Form')]).toEqual([
    [undefined, undefined],
    [['Sign'], 1],
  ]);
  const referencedIn = (path) =>
    sandbox
      .snapshot()
      .flatMap((one) => (one.references.includes(at(path).id) ? one.path : []))
      .sort();
  expect(['¶Bare', '¶Full', '¶Linked'].map(referencedIn)).toEqual([
    [],
    ['¶Full¶Sub¶Inner', '¶Outer'],
    ['¶Outer', '¶Template¶Sub¶Inner'],
  ]);
});
