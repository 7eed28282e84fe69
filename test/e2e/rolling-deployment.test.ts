import { copyFile } from 'node:fs/promises';
import { join } from 'node:path';
import Sqlite from 'libsql';
import { expect, onTestFinished, test } from 'vitest';
import { codesOf, form, useStack } from '../support/stack';

const stack = useStack({ withWorker: false });

/** Starts a worker on a configuration of its own, with these forms on a connection that only it has. */
async function workerWith(...ids) {
  await stack.editConfig((config) => {
    const [archive] = config.connections.connection;
    config.connections.connection = [archive, ...ids.map((id) => ({ ...archive, id }))];
    config.forms.form = config.forms.form.filter(({ onSubmit }) => onSubmit.connection === 'archive');
    for (const id of ids) {
      const added = form(id, { connection: id, path: `¶${id}`, folderName: '{{SUBJECT}}', mask: 'EXPENSE' }, [
        'SUBJECT',
      ]);
      config.forms.form.push({
        ...added,
        dialog: { ...added.dialog, successMessage: 'Thanks.', errorMessage: 'Sorry.' },
      });
    }
  });
  const config = join(stack.folder, `with-${ids.join('-')}.yml`);
  await copyFile(stack.configFile, config);
  const worker = await stack.addWorker({ config });
  onTestFinished(() => worker.shutdown());
  return worker;
}

function editDatabase(statement) {
  const sqlite = new Sqlite(join(stack.folder, 'pilcrow.db'));
  sqlite.exec(`pragma busy_timeout = 5000; ${statement}`);
  sqlite.close();
}

test('with two workers that each lack a form and its connection, every submission is filed', async () => {
  await workerWith('leaving');
  await workerWith('arriving');
  const forms = Array.from({ length: 8 }, (_, index) => (index % 2 ? 'leaving' : 'arriving'));
  const reports = await Promise.all(forms.map((id, index) => stack.file(id, { SUBJECT: `No. ${index}` })));
  expect(reports.map(({ status, message }) => [status, message])).toEqual(forms.map(() => ['filed', 'Thanks.']));
  expect(codesOf((await stack.file('neverHad', {})).errors)).toEqual(['unknown-form']);
  // A rejection is no sign that the installation has had the form.
  expect(codesOf((await stack.file('neverHad', {})).errors)).toEqual(['unknown-form']);
});

test('a submission waits for a worker that has its form, and blocks once none has had it for a while', async () => {
  await (await workerWith('gone')).shutdown();
  editDatabase("update configured_parts set announced_at = announced_at + 600000 where id = 'gone'");
  await workerWith();
  const id = await stack.submit('gone', { SUBJECT: 'Late' });
  await expect.poll(async () => (await stack.client.report(id)).retrying?.[0].attempt).toBeGreaterThan(16);

  editDatabase("update configured_parts set announced_at = 0 where id = 'gone'");
  const { status, errors, message } = await stack.client.wait(id);
  expect([status, codesOf(errors), message]).toEqual(['blocked', ['form-removed'], undefined]);
  expect(await stack.client.abandon(id)).toMatchObject({ status: 'failed', message: 'Sorry.' });
  await workerWith('gone');
  expect(await stack.client.retry(id)).toMatchObject({ status: 'filed', message: 'Thanks.' });
});

test('a form that was never announced, as with workers of 0.1.0, is known by its earlier submissions', async () => {
  const old = await workerWith('old');
  await stack.file('old', { SUBJECT: 'Early' });
  await expect.poll(() => stack.client.list({ form: 'old', status: 'filed' })).toHaveLength(1);
  await old.shutdown();
  editDatabase('delete from configured_parts');
  await workerWith();
  const { status, errors } = await stack.file('old', { SUBJECT: 'Late' });
  expect([status, codesOf(errors)]).toEqual(['blocked', ['form-removed']]);
});
