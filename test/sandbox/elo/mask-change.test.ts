import { expect, test } from 'vitest';
import { CODES } from '../../../sandbox/elo';
import { ALL, EDIT_ALL, SEED, startWith, valuesIn } from './helpers';

const MASKS = {
  masks: [
    { name: 'OLD', fields: ['TOTAL', 'DUE', 'NOTE', { key: 'HIGH', id: 60 }] },
    {
      name: 'NEW',
      fields: [
        'NOTE',
        { key: 'DUE', type: 'isoDate' },
        { key: 'TOTAL', type: 'numberF2' },
        { key: 'STATE', default: 'open' },
      ],
    },
    { name: 'WIDE', fields: [{ key: 'OTHER', id: 60 }] },
    { name: 'MODERN', generation: 2 },
    { name: 'LATEST', generation: 2 },
  ],
  objects: [
    { path: '¶Case', mask: 'OLD', attributes: { TOTAL: '12.5', DUE: 'in May', NOTE: '7', HIGH: 'high' } },
    { path: '¶Modern', mask: 'MODERN' },
  ],
};
const change = async ({ call, read }, id, maskId) =>
  (await call('changeSordMask', { sord: await read(id), maskId, editInfoZ: EDIT_ALL })).sord;

test('changeSordMask converts by line id or by key, drops what does not fit, and fills in defaults', async () => {
  const elo = await startWith(MASKS);
  const same = { DUE: [], STATE: ['open'], HIGH: ['high'] };
  expect(valuesIn(await change(elo, 2, 'NEW'))).toEqual({ ...same, NOTE: ['12.5'], TOTAL: ['7.00'] });
  elo.sandbox.oddities.maskChangeMatchesKeys = true;
  expect(valuesIn(await change(elo, 2, 'NEW'))).toEqual({ ...same, NOTE: ['7'], TOTAL: ['12.50'] });
});

test('an old line from id 60 up is refused when it is sent back, or lands in another line', async () => {
  const elo = await startWith(MASKS);
  const store = async (maskId) => elo.call('checkinSord', { sord: await change(elo, 2, maskId), sordZ: ALL });
  await expect(store('NEW')).rejects.toThrow('has no line 60');
  await store('WIDE');
  expect(elo.at('¶Case').attributes).toEqual({ OTHER: ['high'] });
});

test.each([
  [2, 'MODERN'],
  [3, 'OLD'],
  [3, 'LATEST'],
])('object %i cannot get the mask %s', async (id, maskId) => {
  const elo = await startWith(MASKS);
  const code = `[ELOIX:${CODES.UNABLE_TO_TAKE_OVER_ASPECT_OBJECTS}]`;
  await expect(change(elo, id, maskId)).rejects.toThrow(code);
  await expect(elo.update(id, { mask: (await elo.mask(maskId)).id })).rejects.toThrow(code);
});

test('a mask change needs the right to it', async () => {
  const [admin, anna] = SEED.users;
  const elo = await startWith({ ...MASKS, users: [admin, { ...anna, rights: { changeMask: false } }] });
  await expect(elo.anna.update(2, { mask: 1, objKeys: [] })).rejects.toThrow('5024');
});
