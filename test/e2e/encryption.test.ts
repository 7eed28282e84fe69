import { execFile } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { promisify } from 'node:util';
import { describe, expect, inject, onTestFinished, test } from 'vitest';
import { connect } from '../../client';
import { launchChromium } from '../browser/chromium';
import { rawRuns, textsIn } from '../support/histories';
import { logLinesOf, runPilcrow, spawnPilcrow, spawnWorker } from '../support/pilcrow-process';
import { EXPENSE, textFile, useStack } from '../support/stack';

const newKey = (id) => `${id}:${randomBytes(32).toString('base64')}`;
const [OLD, NEW] = [newKey('old'), newKey('new')];
const PRIVATE = 'Confidential';
const FIELDS = { ...EXPENSE, SUBJECT: `${PRIVATE} lunch`, note: `${PRIVATE} note` };
const ACCESS_DENIED = 5024;
const SERVER_ERROR = 9000;
const keys = (...pairs) => ({ PILCROW_ENCRYPTION_KEYS: pairs.join(',') });
const refuseOnce = ({ sandbox }) =>
  sandbox.faults.add({ kind: 'fail-before', method: 'checkinMap', code: ACCESS_DENIED });

async function clientWith(stack, env) {
  const client = await connect({ env: { ...stack.env, ...env } });
  onTestFinished(() => client.close());
  return client;
}

describe('with a key', () => {
  const stack = useStack({ env: keys(OLD) });

  test('the server holds no value and no failure message, while the client reads both', async () => {
    const rest = { attachments: [textFile(`${PRIVATE}.txt`)], user: { id: PRIVATE, name: PRIVATE } };
    const { sord } = await stack.file('newExpense', FIELDS, rest);
    expect((await stack.file('closeExpense', { key: sord.id })).sord.name).toContain(PRIVATE);
    const rejected = await stack.file('editExpense', { key: PRIVATE });
    expect(rejected).toMatchObject({ status: 'rejected', errors: [{ message: expect.stringContaining(PRIVATE) }] });
    refuseOnce(stack);
    const blocked = await stack.file('newExpense', FIELDS);
    const message = expect.stringContaining('ELOIX:5024');
    await expect.poll(() => stack.client.list({ status: 'blocked' })).toMatchObject([{ id: blocked.id, message }]);

    // One that is between two attempts has a last failure and heartbeat details.
    stack.sandbox.faults.add({ kind: 'fail-before', method: 'checkinSord', code: SERVER_ERROR });
    const fault = stack.sandbox.faults.add({ kind: 'fail-before', method: 'checkinSord', times: Infinity });
    const retrying = await stack.submit('editExpense', { key: sord.id, VENDOR: PRIVATE });
    await expect.poll(async () => (await stack.client.report(retrying)).retrying?.[0].message).toContain('ELOIX');
    let raw;
    await expect.poll(async () => (raw = textsIn(await rawRuns(stack)))).toContain('heartbeatDetails');
    for (const part of ['lastFailure', 'summary', 'memo', 'sord/(', 'SubmissionRejected']) expect(raw).toContain(part);
    const readable = [PRIVATE, 'ELOIX', 'unspecificFailures', '¶Finance'];
    expect(raw.split('\n').filter((line) => readable.some((text) => line.includes(text)))).toEqual([]);

    fault.remove();
    expect((await stack.client.wait(retrying)).status).toBe('filed');
    const status = await runPilcrow(['status', blocked.id, '--json'], stack.env);
    expect(JSON.parse(status.stdout)).toMatchObject({ status: 'blocked', errors: [{ message }] });
    expect((await stack.client.retry(blocked.id)).status).toBe('filed');
  });

  test('a caller without the key may still submit, and is told why it cannot read', async () => {
    const keyless = await clientWith(stack, keys());
    const { id } = await keyless.submit({ form: 'newExpense', fields: EXPENSE });
    expect((await stack.client.wait(id)).status).toBe('filed');
    await expect(keyless.report(id)).rejects.toThrow('needs the key "old", which PILCROW_ENCRYPTION_KEYS lacks');
    const mistaken = await clientWith(stack, keys(newKey('old')));
    await expect(mistaken.report(id)).rejects.toThrow('the key "old" is not the one that it was written with');
  });

  test.each(['secret', `a:${btoa('too short')}`, `${OLD},${OLD}`])(
    'malformed keys are refused unshown: %#',
    async (text) => {
      const error = await connect({ env: keys(text) }).catch((thrown) => thrown);
      expect(error).toMatchObject({ name: 'UsageError', message: expect.stringContaining('PILCROW_ENCRYPTION_KEYS') });
      expect(error.message).not.toContain(text.slice(-6));
    },
  );

  test('the codec endpoint serves the token, the CLI and the UI, and nobody else', {
    timeout: 240_000,
  }, async (context) => {
    const { address, uiUrl, binary } = inject('temporal');
    const token = randomBytes(16).toString('hex');
    const command = ['codec-server', '--listen', '0', '--origin', uiUrl];
    expect(await runPilcrow(command, keys(OLD))).toMatchObject({
      code: 2,
      stderr: expect.stringMatching(/CODEC_TOKEN/),
    });
    const server = await spawnPilcrow(command, { ...keys(OLD), PILCROW_CODEC_TOKEN: token });
    const [url] = await server.untilPrinted(/http:\S+/);

    const post = (path, body, headers) => fetch(url + path, { method: 'POST', body: JSON.stringify(body), headers });
    const plain = { payloads: [{ metadata: { encoding: btoa('json/plain') }, data: btoa('"text"') }] };
    const authorization = `Bearer ${token}`;
    const encoded = await (await post('/encode', plain, { authorization })).json();
    expect(atob(encoded.payloads[0].metadata.encoding)).toBe('binary/encrypted');
    expect(await (await post(`/${token}/decode`, encoded)).json()).toEqual(plain);
    const refused = [
      post('/decode', encoded),
      post('/x/decode', encoded),
      post('/encode', plain, { authorization: 'x' }),
    ];
    expect((await Promise.all(refused)).map(({ status }) => status)).toEqual([401, 401, 401]);
    expect((await post('/decode', { payloads: 7 }, { authorization })).status).toBe(400);
    const allowed = async (origin) =>
      (await fetch(`${url}/decode`, { method: 'OPTIONS', headers: { origin } })).headers.get(
        'access-control-allow-origin',
      );
    expect([await allowed(uiUrl), await allowed('https://other.example')]).toEqual([uiUrl, null]);

    const { id } = await stack.file('newExpense', FIELDS);
    const show = [
      'workflow',
      'show',
      '--address',
      address,
      '--workflow-id',
      `submission/${id}`,
      '--codec-endpoint',
      url,
    ];
    const shown = await promisify(execFile)(binary, [...show, '--codec-auth', authorization], {
      env: { HOME: stack.folder },
    });
    expect(shown.stdout).toContain(`${PRIVATE} lunch`);

    const page = await (await launchChromium(context)).newPage();
    page.setDefaultTimeout(90_000);
    await page.goto(await stack.client.historyUrl(id));
    const [{ workflowExecutionStartedEventAttributes: started }] = (await stack.handle(id).fetchHistory()).events;
    await page.getByText(Buffer.from(started.input.payloads[0].data).toString('base64').slice(0, 20)).waitFor();
    expect(await page.content()).not.toContain(PRIVATE);
    await page.getByTestId('data-encoder-status').first().click();
    await page.getByText(/Use my browser setting/).click();
    await page.locator('#data-encoder-endpoint-input').fill(`${url}/${token}`);
    await page.getByRole('button', { name: 'Apply' }).click();
    await page.reload();
    await page.getByText(`${PRIVATE} lunch`).first().waitFor();
  });
});

describe('rotation', () => {
  const stack = useStack({ env: keys(NEW, OLD), withWorker: false });

  test('a run of the old key waits for a worker that has it, and goes on with the new one', async () => {
    const before = await stack.addWorker({ env: { ...stack.env, ...keys(OLD) } });
    const earlier = await clientWith(stack, keys(OLD));
    refuseOnce(stack);
    const { id } = await earlier.submit({ form: 'newExpense', fields: FIELDS });
    expect((await earlier.wait(id)).status).toBe('blocked');
    await before.shutdown();

    const hasty = await spawnWorker(stack, keys(NEW));
    await stack.handle(id).signal('retry');
    await hasty.untilPrinted(/needs the key \\"old\\"/);
    const complaints = logLinesOf(await hasty.stop()).filter(({ level }) => level >= 40);
    expect(new Set(complaints.map(({ submissionId }) => submissionId))).toEqual(new Set([id]));

    await stack.addWorker();
    expect((await stack.client.wait(id)).status).toBe('filed');
    const { events } = await stack.handle(id).fetchHistory();
    expect([events[0], events.at(-1)].map((event) => /encryption-key-id: (\w+)/.exec(textsIn(event))[1])).toEqual([
      'old',
      'new',
    ]);
  });
});
