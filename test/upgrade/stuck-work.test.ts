// Inputs on which 0.1.0 got stuck must end once today's worker takes over.
import { expect, test } from 'vitest';
import { eventually, useInstallation } from './installation';

const site = useInstallation({ version: '0.1.0', isEncrypted: false });

const start = (type, ...args) =>
  site.temporal.workflow.start(type, { workflowId: `${type}/stuck`, taskQueue: 'pilcrow', args });
const untilEvent = ({ workflowId }, attributes) =>
  eventually(async () => expect((await site.eventsOf(workflowId)).some((event) => event[attributes])).toBe(true));

test('runs that failed their task, or the whole worker, end', async () => {
  const notification = await start('notification', null);
  await untilEvent(notification, 'workflowTaskFailedEventAttributes');
  // This input is refused today, but the old run has got past the check.
  const redelivery = await start('redelivery', 'batch', -1);
  await redelivery.result();

  const submission = await start('submission', { form: 'form\ud83d', fields: {} });
  await eventually(() => expect(site.workerLog()).toContain('Cannot decode Completion'));
  await site.upgrade();

  await expect(submission.result()).rejects.toMatchObject({ cause: { type: 'SubmissionRejected' } });
  await expect(notification.result()).rejects.toMatchObject({ cause: { type: 'Refusal' } });
  // A query replays the history.
  await redelivery.query('__stack_trace');
});
