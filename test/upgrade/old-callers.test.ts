// Applications and operators upgrade later than the worker does, so the release's client and command must keep working.
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { denyMap, expectFiledOnce, newCase, objectsIn, textOf } from './cases';
import { eventually, UPGRADES, useInstallation } from './installation';

describe.each(UPGRADES)("with today's worker, callers $title", (upgrade) => {
  const site = useInstallation(upgrade);
  let publicKey;

  beforeAll(async () => {
    publicKey = await site.old.client.publicKey();
    await cli(['shared', 'set', 'office', 'Graz']);
    await site.upgrade();
  });

  async function cli(args, exitCode = 0) {
    const { code, stdout, stderr } = await site.old.cli(...args);
    expect(code, stderr).toBe(exitCode);
    return args.includes('--json') ? JSON.parse(stdout) : stdout.trim();
  }

  async function inputFile(name, content) {
    await writeFile(join(site.folder, name), typeof content === 'string' ? content : JSON.stringify(content));
    return name;
  }

  async function block(id) {
    const fault = denyMap(site, id);
    const report = await site.old.file(newCase(id));
    expect(report).toMatchObject({ status: 'blocked', errors: [{ step: 'writeMapFields' }] });
    fault.remove();
    return id;
  }

  async function expectPush(device, title) {
    await site.old.file({ form: 'newTask', fields: { title, TEXT: 'new' } });
    await eventually(() => expect(device.messages).toMatchObject([{ payload: { body: `${title} created: new` } }]));
  }

  const listed = (id) => expect.objectContaining({ id, form: 'create', blockedStep: 'writeMapFields' });
  const SKIPPED = { status: 'filed-with-warnings', warnings: [{ code: 'skipped-by-operator' }] };
  const ABANDONED = { status: 'failed', errors: [{ code: 'elo-access-denied' }, { code: 'abandoned' }] };

  describe('the old client', () => {
    test('submits a file, and the same id again files nothing twice', async () => {
      const { client } = site.old;
      const submission = newCase('client-submit');
      const { id } = submission;
      expect(await client.submit(submission)).toEqual({ id, isNew: true });
      const report = await client.wait(id);
      expect(await client.submit(submission)).toEqual({ id, isNew: false });
      await expect(client.submit(newCase(id, ['b']))).rejects.toMatchObject({ name: 'SubmissionConflictError' });
      expect(await client.report(id)).toEqual(report);
      expectFiledOnce(site, report);
    });

    test('reads a rejection', async () => {
      const report = await site.old.file({ form: 'unknown', fields: {} });
      expect(report).toMatchObject({ status: 'rejected', errors: [{ code: 'unknown-form' }] });
    });

    test('lists and retries a blocked submission', async () => {
      const { client } = site.old;
      const id = await block('client-retry');
      await eventually(async () => expect(await client.list({ status: 'blocked' })).toContainEqual(listed(id)));
      expectFiledOnce(site, await client.retry(id));
    });

    test.each([
      ['skip', SKIPPED],
      ['abandon', ABANDONED],
    ])('sends %s, and later retries the run that has ended', async (command, outcome) => {
      const id = await block(`client-${command}`);
      expect(await site.old.client[command](id)).toMatchObject(outcome);
      expectFiledOnce(site, await site.old.client.retry(id));
    });

    test('gets the same public key, subscribes and unsubscribes', async () => {
      const { client } = site.old;
      expect(await client.publicKey()).toBe(publicKey);
      const device = site.push.addDevice({ applicationServerKey: publicKey });
      const request = { section: 'tasks', user: { id: 'anna' }, subscription: device.subscription };
      expect(await client.subscribe(request)).toMatchObject({ subscribed: true });
      await expectPush(device, 'Window');
      expect(await client.unsubscribe(request)).toMatchObject({ subscribed: false });
    });

    test('reindexes', async () => {
      site.sandbox.addObjects([{ path: '¶Elsewhere¶By client', mask: 'CASE' }]);
      expect(await site.old.client.reindex('cases')).toMatchObject({ created: 1, removed: 0, failed: 0 });
    });
  });

  describe('the old command line', () => {
    test('submits a file, and the same id again files nothing twice', async () => {
      const { id, fields } = newCase('cli-submit');
      const files = ['--data', await inputFile('case.json', fields), '--attach', await inputFile('a.txt', textOf('a'))];
      const submit = ['submit', 'create', '--id', id, ...files];
      expect(await cli(submit)).toContain(`¶${id}¶Case`);
      const report = await cli([...submit, '--json']);
      expect(await cli(['status', id, '--json'])).toEqual(report);
      expectFiledOnce(site, report);
    });

    test('shows, lists and retries a blocked submission', async () => {
      const id = await block('cli-retry');
      expect(await cli(['status', id], 1)).toContain('ELOIX:5024');
      await eventually(async () =>
        expect(await cli(['list', '--status', 'blocked', '--json'])).toContainEqual(listed(id)),
      );
      expectFiledOnce(site, await cli(['retry', id, '--json']));
    });

    test('skips and abandons', async () => {
      expect(await cli(['skip', await block('cli-skip'), '--json'])).toMatchObject(SKIPPED);
      expect(await cli(['abandon', await block('cli-abandon'), '--json'], 1)).toMatchObject(ABANDONED);
    });

    test('prints the same public key, and subscribes', async () => {
      expect(await cli(['public-key'])).toBe(publicKey);
      const device = site.push.addDevice({ applicationServerKey: publicKey });
      const subscription = await inputFile('subscription.json', device.subscription);
      const user = await inputFile('user.json', { id: 'ben' });
      await cli(['subscribe', '--section', 'tasks', '--subscription', subscription, '--user', user]);
      await expectPush(device, 'Stairs');
    });

    test("reindexes, and reads the entries from today's database", async () => {
      site.sandbox.addObjects([{ path: '¶Elsewhere¶By command', mask: 'CASE' }]);
      expect(await cli(['reindex', 'cases', '--json'])).toMatchObject({ removed: 0, failed: 0 });
      expect(await cli(['entries', 'cases', '--search', 'command', '--json'])).toMatchObject([{ name: 'By command' }]);
    });

    test("reads and sets shared values in today's database", async () => {
      expect(await cli(['shared', 'get', 'office'])).toBe('Graz');
      await cli(['shared', 'set', 'office', 'Linz']);
      await site.old.file({ form: 'newTask', fields: { title: 'Move' } });
      expect(objectsIn(site, 'Tasks').at(-1)).toMatchObject({ name: 'Move', attributes: { OFFICE: ['Linz'] } });
    });
  });
});
