import { expect, test } from 'vitest';
import { SEED, scratchFolder, start } from './helpers';

const withObjects = (...objects) => ({ ...SEED, objects: [...SEED.objects, ...objects] });

test('a reloaded seed brings its masks, templates, limits and new objects, and keeps what is stored', async () => {
  const { sandbox, call, create } = await start();
  await create({ name: 'Filed', objKeys: [{ id: 1, data: ['9'] }] }, 'BOX');
  const before = sandbox.snapshot();

  const seed = {
    ...withObjects({ path: '¶Added', mask: 'NEW' }, { path: '¶Filed', desc: 'Overwritten' }),
    masks: [...SEED.masks, { name: 'NEW' }],
    workflows: ['Fresh'],
    limits: { lnName: 20 },
  };
  expect(sandbox.reloadSeed(seed)).toEqual({ added: ['¶Added'], ignored: ['¶Filed'] });
  expect(sandbox.snapshot()).toEqual([...before, expect.objectContaining({ path: '¶Added', mask: 'NEW' })]);
  await call('startWorkFlow', { templFlowId: 'Fresh', flowName: 'Flow', objId: 2 });
  await expect(call('startWorkFlow', { templFlowId: 'Review', flowName: 'Flow', objId: 2 })).rejects.toThrow('5023');
  await expect(create({ name: 'x'.repeat(21) }, 'NEW')).rejects.toThrow('2000');
  expect(sandbox.reloadSeed(seed)).toEqual({ added: [], ignored: [] });
});

test('values outlast a seed that lacks their field for a while, and a renamed object is not created again', async () => {
  const { sandbox, create, update } = await start();
  await create({ name: 'Filed', objKeys: [{ id: 1, data: ['9'] }] }, 'BOX');
  await update(2, { name: 'Renamed' });
  const before = sandbox.snapshot();
  sandbox.reloadSeed({ users: SEED.users, masks: [{ name: 'BOX' }] });
  sandbox.reloadSeed(SEED);
  expect(sandbox.snapshot()).toEqual(before);
});

test.each([
  [{ mask: [] }, /mask/],
  [{ users: [{ name: 'other', password: 'x' }], groups: [{ name: 'G', members: ['nobody'] }] }, /nobody/],
  [{ masks: [{ name: 'HALF' }], objects: [{ path: '¶Half' }, { path: '¶Bad', mask: 'NONE' }] }, /¶Bad.*NONE/],
])('a broken seed names its fault and leaves the old one in force (%#)', async (broken, message) => {
  const { sandbox, call, create } = await start({ dataDir: scratchFolder() });
  const before = sandbox.snapshot();
  expect(() => sandbox.reloadSeed({ ...SEED, workflows: [], limits: { lnName: 4 }, ...broken })).toThrow(message);
  expect(sandbox.snapshot()).toEqual(before);
  await create({ name: 'Still possible' }, 'BOX');
  await call('startWorkFlow', { templFlowId: 'Review', flowName: 'Flow', objId: 2 });
  await expect(create({ name: 'No' }, 'HALF')).rejects.toThrow('5023');
});
