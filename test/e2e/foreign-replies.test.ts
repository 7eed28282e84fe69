import { expect, onTestFinished, test } from 'vitest';
import { startEloGateway } from '../support/elo-gateway';
import { codesOf, form, useStack } from '../support/stack';

const key = { name: 'key', type: 'Hidden' };
const maps = [{ fieldProcessor: [{ field: 'CITY', value: '{{VENDOR}}' }] }];
const stack = useStack({
  withWorker: false,
  forms: [form('edit', { mode: 'UPDATE', maps }, [key, 'VENDOR']), form('remove', { mode: 'DELETE' }, [key])],
});

async function behindGateway(path) {
  const gateway = await startEloGateway(stack.sandbox.url);
  const worker = await stack.addWorker({ env: { ...stack.env, ELO_URL: gateway.url } });
  onTestFinished(() => worker.shutdown());
  return { ...gateway, id: stack.sandbox.addObjects([{ path, mask: 'EXPENSE' }])[0] };
}
const hasCity = (object) => JSON.stringify(object.maps).includes('Graz');

test.each([
  ['checkinSord', 'edit', (object) => object.attributes.VENDOR?.[0] === 'Graz'],
  ['checkinMap', 'edit', hasCity],
  ['deleteSord', 'remove', (object) => object.deleted],
])('while a gateway answers %s, the submission waits and says why', async (method, formId, isWritten) => {
  const { answers, id: sordId } = await behindGateway(`¶${method}`);
  answers.set(method, '{"status":"blocked"}');
  const id = await stack.submit(formId, { key: sordId, ...(formId === 'edit' && { VENDOR: 'Graz' }) });
  await expect
    .poll(() => stack.client.report(id))
    .toMatchObject({ status: 'running', retrying: [{ message: expect.stringContaining('the member "status"') }] });
  expect(isWritten(stack.object(sordId))).toBeFalsy();

  answers.clear();
  expect((await stack.client.wait(id)).status).toBe('filed');
  expect(isWritten(stack.object(sordId))).toBe(true);
});

test('a bare {} to checkinMap blocks, because ELO does not have the values', async () => {
  const { answers, id: sordId } = await behindGateway('¶Bare');
  answers.set('checkinMap', '{}');
  const { id, status, errors } = await stack.file('edit', { key: sordId, VENDOR: 'Graz' });
  expect([status, codesOf(errors)]).toEqual(['blocked', ['elo-write-unconfirmed']]);
  answers.clear();
  expect((await stack.client.retry(id)).status).toBe('filed');
  expect(hasCity(stack.object(sordId))).toBe(true);
});
