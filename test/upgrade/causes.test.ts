// 0.1.0 keeps no cause in its runs, and ignores the signal with which a step tells of one.
import { expect, test } from 'vitest';
import { deny, denyMap, newCase, objectsIn } from './cases';
import { eventually, useInstallation } from './installation';

const site = useInstallation({ version: '0.1.0', isEncrypted: true });
const DENIED = 'elo-access-denied';

test('what 0.1.0 has blocked, ended or left waiting is listed with its cause', async () => {
  const { old, today, sandbox } = site;
  const refusal = deny(site, 'checkinDocEnd');
  await old.file(newCase('incomplete'));
  refusal.remove();
  for (const id of ['blocked', 'abandoned']) {
    denyMap(site, id);
    await old.file(newCase(id));
  }
  await old.client.abandon('abandoned');

  const lock = sandbox.faults.add({ kind: 'fail-before', code: 5022, method: 'checkinSord', times: Infinity });
  const fields = { key: objectsIn(site, 'incomplete')[0].id, SUBJECT: 'Second' };
  await old.client.submit({ id: 'waiting', form: 'edit', fields });
  await eventually(() => expect(lock.fired).toBeGreaterThan(0));
  // This is what a worker of today sends while both versions run.
  const ignored = { activity: 'setAttributes', scheduledAt: Date.now(), cause: { code: 'elo-busy', message: 'Busy.' } };
  await site.temporal.workflow.getHandle('submission/waiting').signal('waiting', ignored);
  await old.client.report('waiting');

  await site.upgrade();
  await eventually(async () =>
    expect(await today.client.overview()).toMatchObject([
      { status: 'blocked', step: 'writeMapFields', code: DENIED, ids: ['blocked'] },
      { status: 'waiting', step: 'setAttributes', code: 'elo-locked', ids: ['waiting'] },
      { status: 'incomplete', step: 'uploadAttachment', code: DENIED, ids: ['incomplete'] },
    ]),
  );
  const [{ since, expiresAt }] = await today.client.list({ status: 'blocked', code: DENIED });
  expect(Date.parse(expiresAt) - Date.parse(since)).toBe(30 * 86_400_000);
  expect(await today.client.list({ code: 'abandoned' })).toMatchObject([{ id: 'abandoned', status: 'failed' }]);

  sandbox.faults.clear();
  expect(await today.client.wait('waiting')).toMatchObject({ status: 'filed' });
  for (const id of ['blocked', 'incomplete']) await today.client.retry(id);
  await eventually(async () => expect(await today.client.overview()).toEqual([]));
});
