import { expect, test } from 'vitest';
import { text } from './aspect-seed';
import { ALL, keys, startWith } from './helpers';

const upload = ({ call }, sord, version = {}) =>
  call('checkinDocEnd', { sord, sordZ: ALL, document: { docs: [{ ext: 'txt', fileData: { data: '' }, ...version }] } });

test('a filing rule places an object with parent 0 by the values of its first check-in', async () => {
  const masks = [{ name: 'M', fields: ['WHO', 'YEAR'], filingRule: '¶Cases¶{WHO}¶{YEAR}' }];
  const { create, update, paths } = await startWith({ masks });
  await create({ name: 'Full', parentId: 0, ...keys({ 0: 'Acme', 1: '2026' }) }, 'M');
  await update(await create({ name: 'Late', parentId: 0 }, 'M'), keys({ 0: 'Acme', 1: '2026' }));
  await create({ name: 'Placed', ...keys({ 0: 'Acme' }) }, 'M');
  expect(paths()).toEqual([
    '¶Cases',
    '¶Cases¶Acme',
    '¶Cases¶Acme¶2026',
    '¶Cases¶Acme¶2026¶Full',
    '¶Cases¶Late',
    '¶Placed',
  ]);
});

test('a script refuses empty fields and sets a value, on creation only', async () => {
  const masks = [{ name: 'M', fields: ['WHO', 'STATE'], onCreate: { require: ['WHO'], set: { STATE: 'new' } } }];
  const { create, update, at, paths } = await startWith({ masks });
  await expect(create({ name: 'Empty' }, 'M')).rejects.toThrow('[ELOIX:6000]The field WHO');
  const id = await create({ name: 'Case', ...keys({ 0: 'Acme', 1: 'mine' }) }, 'M');
  expect([paths(), at('¶Case').attributes]).toEqual([['¶Case'], { WHO: ['Acme'], STATE: ['new'] }]);
  await update(id, keys({ 1: 'done' }));
  expect(at('¶Case').attributes).toEqual({ STATE: ['done'] });
});

test('rules and scripts name the lines of aspects', async () => {
  const aspects = [{ name: 'P', fields: ['CITY', { key: 'NO', type: 'integer' }] }];
  const onCreate = { require: ['P.CITY'], set: { 'P.NO': 7 } };
  const { create, at } = await startWith({
    masks: [{ name: 'M', generation: 2, aspects, onCreate, filingRule: '¶{P.CITY}' }],
  });
  await expect(create({ name: 'X', parentId: 0 }, 'M')).rejects.toThrow('6000');
  await create({ name: 'X', parentId: 0, aspects: { P: [{ CITY: text('Graz') }] } }, 'M');
  expect(at('¶Graz¶X').aspects).toEqual({ P: [{ CITY: 'Graz', NO: 7 }] });
});

test("a version without the mask's encryption set and store bypasses them, or is refused", async () => {
  const elo = await startWith({ masks: [{ name: 'SAFE', encryptionSet: 2, pathId: 5 }] });
  const file = async (name, version) => upload(elo, { ...(await elo.template('createDoc', 1, 'SAFE')), name }, version);
  expect(await elo.template('createDoc', 1, 'SAFE')).toMatchObject({ path: 5, details: { encryptionSet: 2 } });
  expect((await file('Bare')).docs[0].pathId).toBe(1);
  expect(Object.keys(elo.at('¶Bare').versions[0])).toEqual(['ext', 'contentType', 'size', 'sha256']);
  elo.sandbox.oddities.refusesWrongStorage = true;
  await expect(file('Open', { pathId: 5 })).rejects.toThrow('2004');
  await expect(file('Astray', { encryptionSet: 2 })).rejects.toThrow('2000');
  await file('Safe', { encryptionSet: 2, pathId: 5 });
  expect(elo.at('¶Safe').versions).toMatchObject([{ encryptionSet: 2, pathId: 5 }]);
});

test('a folder mask on a document is refused only at its second version', async () => {
  const elo = await startWith({});
  const { objId } = await upload(elo, { ...(await elo.template('createDoc', 1, 'Ordner')), name: 'Scan' });
  await expect(upload(elo, await elo.read(objId))).rejects.toThrow('cannot be used for a document');
});

test.each([
  ['ignoresFolderGuid', [false, true]],
  ['ignoresDocumentGuid', [true, false]],
])('with %s, a folder and a document keep their GUIDs: %j', async (name, expected) => {
  const elo = await startWith({ oddities: { [name]: true } });
  const guids = ['(AAAAAAAA-0000-0000-0000-000000000001)', '(AAAAAAAA-0000-0000-0000-000000000002)'];
  await elo.create({ name: 'Folder', guid: guids[0] }, 'Ordner');
  await upload(elo, { id: -1, parentId: 1, name: 'Scan', guid: guids[1] });
  expect(elo.sandbox.snapshot().map(({ guid }) => guids.includes(guid))).toEqual(expected);
});
