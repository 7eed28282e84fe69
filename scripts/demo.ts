// Files the example's submissions on a real Temporal server, and shows what becomes of them.
import { reportText } from '../cli/report-text';
import type { Report, Status } from '../client';
import { startPushService } from '../sandbox/push';
import { ACCESS_DENIED, startExampleStack } from './support/example-stack';
import { runScript } from './support/run-script';
import { EXAMPLE_FIELDS as expense, EXAMPLE_USER as user } from './support/workspace';

function show(title: string, report: Report, expected: Status): Report {
  console.log(`\n== ${title}\n${reportText(report)}`);
  if (report.status !== expected) throw new Error(`The submission ${report.id} should be ${expected}.`);
  return report;
}

runScript(async (cleanup) => {
  const push = await startPushService();
  cleanup.add(() => push.close());
  const { pilcrow, sandbox } = await startExampleStack(cleanup, { onNotice: console.error }, (config) => {
    config.application.push.allowedOrigins = [push.origin];
  });
  const file = async (
    id: string,
    form: string,
    fields: Record<string, unknown>,
    files: Record<string, string> = {},
  ): Promise<Report> => {
    const attachments = Object.entries(files).map(([name, text]) => ({ name, content: Buffer.from(text) }));
    await pilcrow.submit({ id, form, fields, user, attachments });
    return pilcrow.wait(id);
  };

  const device = push.addDevice({ applicationServerKey: await pilcrow.publicKey() });
  await pilcrow.subscribe({ section: 'expenses', subscription: device.subscription, user });
  show('A clean submission', await file('breakfast', 'newExpense', expense, { 'receipt.txt': 'Six coffees' }), 'filed');
  const [message] = await device.waitForMessages();
  console.log(`\n== The push notification that it caused, decrypted\n${message?.text}`);

  const withEmptyFile = await file('leak', 'serviceCall', { ISSUE: 'Leaking tap' }, { 'photo.jpg': '' });
  show('A copied template, with a warning', withEmptyFile, 'filed-with-warnings');
  show(
    'A rejected submission',
    await file('undated', 'newExpense', { ...expense, RECEIPT_DATE: '03/09/2026' }),
    'rejected',
  );

  sandbox.faults.add({ kind: 'fail-before', method: 'checkinMap', code: ACCESS_DENIED });
  show(
    'ELO refuses a step',
    await file('taxi', 'newExpense', { ...expense, SUBJECT: 'Taxi', VENDOR: 'City Cabs', note: 'To the station' }),
    'blocked',
  );
  show('An operator retries it', await pilcrow.retry('taxi'), 'filed');

  console.log(`\n== The archive\n${sandbox.tree()}`);
  console.log('"npm start" runs the same stack with the Temporal UI until Ctrl-C.');
});
