import { expect, test } from 'vitest';
import { start } from './helpers';

test('onWrite tells of each write when it is carried out, and of no read or refusal', async () => {
  const { sandbox, call, anna, read, at } = await start();
  const { id } = at('¶Target');
  const writes = [];
  sandbox.onWrite(({ method, user }, { name, maps }) => writes.push([method, user, name, maps.objekte?.strings]));
  const rename = (name) => call('checkinSord', { sord: { id, name }, sordZ: { bset: 32 } });

  const gate = sandbox.faults.hold({ method: 'checkinSord' });
  const held = rename('Late');
  await gate.arrived();
  await read(id);
  await expect(rename('A¶B')).rejects.toThrow();
  await anna.call('checkinMap', { domainName: 'objekte', id, objId: id, data: [{ key: 'A', value: '1' }] });
  await gate.release();
  await held;

  expect(writes).toEqual([
    ['checkinMap', 'anna', 'Target', { A: '1' }],
    ['checkinSord', 'admin', 'Late', { A: '1' }],
  ]);
});
