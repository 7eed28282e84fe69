import { once } from 'node:events';
import { createServer, request as send } from 'node:http';
import { pipeline } from 'node:stream';
import { describe, expect, onTestFinished, test } from 'vitest';
import { CHECK_IDS } from '../../diagnostics/probe';
import { watchRequests } from '../support/elo-interface';
import { PASSWORD, startSite } from '../support/probe';

const EVERYTHING = { mask: 'CASE', workflow: 'Approval' };

describe('on a sound server', () => {
  test.each([
    ['CASE', 'aspect-rows', 'OLD_DUE'],
    ['SHOP.ORDER', 'decimal-separator', 'HEAD.ISODATETIME'],
  ])('with the mask %s all holds but %s, which only the other generation has', async (mask, other, dateLine) => {
    const site = await startSite();
    const requests = watchRequests(site.sandbox);
    const { results, check } = await site.run({ mask, workflow: 'Approval' });
    requests.expectNoFaults();

    expect(results.filter(({ status }) => status !== 'holds')).toMatchObject([{ id: other, status: 'skipped' }]);
    expect(check('dates').detail).toContain(dateLine);
    expect(JSON.stringify(results)).not.toMatch(/Not tried|Payroll|Salaries|Tests|svc/);
    expect(site.others()).toEqual(site.before);
    expect(site.made().filter(({ path }) => !/^¶Tests¶pilcrow-probe-\w{16}(¶|$)/.test(path))).toEqual([]);
    expect(site.made().flatMap(({ workflows }) => workflows)).toMatchObject([{ finished: true }]);
    expect(site.sandbox.calls.find(({ method }) => method === 'startWorkFlow').body.templFlowId).toMatch(/^\d+$/);
    expect(site.leftBehind()).toEqual([]);
  });

  test('without the flags, the checks that need them say so', async () => {
    const { results, failed, skipped } = await (await startSite()).run();
    expect(failed).toEqual([]);
    expect(skipped).toEqual(CHECK_IDS.slice(CHECK_IDS.indexOf('mask-create'), -1));
    for (const { status, detail } of results) if (status === 'skipped') expect(detail).toMatch(/--mask|--workflow/);
  });

  test('the other readings of what ELO leaves open fail nothing', async () => {
    const oddities = {
      onExistingGuid: 'update',
      emptyJobReply: true,
      forgetFinishedJobs: true,
      checkoutWithoutSord: true,
      balancer: 'approved-cookie',
      internalHostInUrls: true,
      padsNumbers: false,
      padsDates: false,
    };
    const site = await startSite({ oddities, mask: { for: ['document'] }, seed: { objects: [{ path: '¶Tests' }] } });
    const { results, check } = await site.run({ mask: 'CASE', workflow: 'Quick' }, { authentication: 'bearer' });
    expect(results.filter(({ status }) => status !== 'holds')).toMatchObject([{ id: 'aspect-rows' }]);
    expect(check('repeated-folder-guid').detail).toContain('updates the first folder');
    expect(site.leftBehind()).toEqual([]);
  });

  test('lines without a sample are named, and alone they make a check skipped', async () => {
    const fields = [
      'TITLE',
      { key: 'LINK', type: 'relation', allowedMasks: ['SHOP.ORDER'] },
      { key: 'DUE', type: 'isoDate', access: { svc: 'R' } },
    ];
    const { check } = await (await startSite({ mask: { fields } })).run({ mask: 'CASE' });
    expect(check('other-lines')).toMatchObject({ status: 'holds', detail: expect.stringContaining('Not tried: LINK') });
    expect(check('dates')).toMatchObject({ status: 'skipped', detail: 'Not tried: DUE (not writable).' });
  });
});

describe('wrong options', () => {
  test.each([
    [{ within: ['Tests', 'Missing'] }, '--in: ELO has no folder ¶Tests¶Missing'],
    [{ within: ['Tests', 'Letter'] }, '--in: ELO has no folder'],
    [{ within: ['Tests', 'Gone'] }, '--in: ELO has no folder'],
    [{ mask: 'CAES' }, '--mask: ELO has no mask "CAES"'],
    [{ workflow: 'Nope' }, '--workflow: ELO has no workflow template "Nope"'],
  ])('%j is an error, and nothing is written', async (options, message) => {
    const objects = [
      { path: '¶Tests¶Letter', file: { name: 'a.txt', text: 'a' } },
      { path: '¶Tests¶Gone', deleted: true },
    ];
    const site = await startSite({ seed: { objects } });
    await expect(site.run(options)).rejects.toMatchObject({
      name: 'UsageError',
      message: expect.stringContaining(message),
    });
    expect(site.sandbox.snapshot()).toEqual(site.before);
  });

  test.each(['basic', 'bearer'])('a wrong password costs one failed login (%s)', async (authentication) => {
    const site = await startSite();
    const { failed, skipped, check } = await site.run(EVERYTHING, { password: 'wrong', authentication });
    expect(failed).toEqual(['login']);
    expect(check('login').detail).toMatch(/login was refused.*username and password/);
    expect(skipped).toEqual(CHECK_IDS.slice(1));
    expect(site.sandbox.stats.failedLogins).toBe(1);
  });
});

describe('cleaning up', () => {
  const isLocking = ({ body }) => body?.lockZ?.bset === '1';

  test.each([
    ['the first check-in', { method: 'checkinSord' }],
    ['a copy', { method: 'processTrees', at: 'mid-copy' }],
    ['a lock', { method: 'checkoutSord', when: isLocking }],
    ['the start of the workflow', { method: 'startWorkFlow' }],
  ])('an interruption during %s leaves nothing', async (_, call) => {
    const site = await startSite();
    const gate = site.sandbox.faults.hold(call);
    const interruption = new AbortController();
    const running = site.run({ workflow: 'Approval', signal: interruption.signal });
    await gate.arrived();
    interruption.abort();
    await gate.release();

    const { failed, check } = await running;
    await site.sandbox.faults.settled();
    expect(failed).toEqual([]);
    expect(check('workflow')).toMatchObject({ status: 'skipped', detail: 'The probe was interrupted.' });
    expect(check('clean-up').status).toBe('holds');
    expect(site.made()).not.toEqual([]);
    expect(site.leftBehind()).toEqual([]);
  });

  test.each([
    ['create-folder', { method: 'checkinSord' }],
    ['lock', { method: 'checkoutSord', when: isLocking }],
    ['copy', { method: 'processTrees' }],
    ['workflow', { method: 'startWorkFlow' }],
  ])('a lost reply in %s fails that check and leaves nothing', async (id, call) => {
    const site = await startSite();
    site.sandbox.faults.add({ kind: 'drop-reply', ...call });
    const { failed } = await site.run({ workflow: 'Approval' });
    await site.sandbox.faults.settled();
    expect(failed).toEqual([id]);
    expect(site.leftBehind()).toEqual([]);
  });

  test('an exception leaves nothing', async () => {
    const site = await startSite();
    const onResult = ({ id }) => {
      if (id === 'lock') throw new Error('The terminal is gone.');
    };
    await expect(site.run({ onResult })).rejects.toThrow('The terminal is gone.');
    expect(site.made()).not.toEqual([]);
    expect(site.leftBehind()).toEqual([]);
  });

  test('what an outage makes it leave, it names', async () => {
    const site = await startSite();
    const onResult = ({ id }) => id === 'lock' && site.sandbox.faults.add({ kind: 'refuse', times: Infinity });
    const { check } = await site.run({ onResult });
    const [folder] = site.made();
    const locked = site.made().find(({ lockedBy }) => lockedBy);
    expect(check('clean-up').status).toBe('fails');
    expect(check('clean-up').detail).toContain(`${folder.name} (id ${folder.id})`);
    expect(check('clean-up').detail).toContain(`The object ${locked.id} may still be locked.`);
  });
});

describe('secrets', () => {
  /** A proxy that answers most methods with all that it has seen of the session, in each way that a reply can carry text. */
  async function startEchoingProxy(eloUrl) {
    const seen = new Set([PASSWORD, `${eloUrl}/ix?cmd=readdoc&eticket=URLTICKET`]);
    const echo = () => [...seen].join(' ');
    const replies = {
      checkinSordPath: () => ({ exception: `[ELOIX:2000]${echo()}` }),
      checkinDocEnd: () => ({ exception: echo() }),
      checkinMap: () => ({ [PASSWORD]: echo() }),
      copySord: () => ({ exception: { message: `[ELOIX:5024]${echo()}` } }),
      processTrees: () => ({ result: { jobGuid: 'job', jobRunning: true } }),
      queryJobState: () => ({ result: { jobGuid: 'job', countErrors: '1', procInfo: { procMsgs: [echo()] } } }),
      startWorkFlow: () => ({ exception: `[ELOIX:6000]${Buffer.from(echo()).toString('hex')} ${echo()}` }),
      deleteSord: () => ({ exception: `[ELOIX:1000]${echo()}` }),
    };
    const server = createServer((request, response) => {
      const { authorization = '', cookie = '' } = request.headers;
      for (const secret of `${authorization} ${cookie}`.match(/[\w+/]{12,}/g) ?? []) seen.add(secret);
      const url = new URL(request.url, eloUrl);
      const reply = replies[url.pathname.split('/').at(-1)];
      if (reply) return void request.resume().on('end', () => response.end(JSON.stringify(reply())));
      const onward = send(url, { method: request.method, headers: request.headers }, (answer) =>
        pipeline(answer, response.writeHead(answer.statusCode, answer.headers), () => undefined),
      );
      pipeline(request, onward, (error) => error && response.destroy());
    });
    await once(server.listen(0, '127.0.0.1'), 'listening');
    onTestFinished(() => server.close().closeAllConnections());
    return { url: Object.assign(new URL(eloUrl), { port: server.address().port }).href, seen };
  }

  test.each(['basic', 'bearer'])('none gets into the output, whatever is echoed (%s)', async (authentication) => {
    const site = await startSite({
      oddities: { balancer: 'cookie', lockNamePrefix: PASSWORD },
      mask: { onCreate: { set: { TITLE: PASSWORD } } },
    });
    const { url, seen } = await startEchoingProxy(site.sandbox.url);
    const { results, failed, check } = await site.run(EVERYTHING, { url, authentication });

    expect(failed).toEqual(
      expect.arrayContaining([
        'paths',
        'upload',
        'maps',
        'copy',
        'lock-name',
        'move',
        'mask-create',
        'workflow',
        'clean-up',
      ]),
    );
    expect(check('paths').detail).toContain('(checkinSordPath, elo-invalid-parameter, ELOIX:2000)');
    // Beside the two given ones: the Basic value and the cookie, or the ticket, which is the cookie too.
    expect(seen.size).toBe(authentication === 'basic' ? 4 : 3);
    const output = JSON.stringify(results);
    for (const secret of [...seen, Buffer.from(PASSWORD).toString('hex'), '127.0.0.1'])
      expect(output).not.toContain(secret);
  });
});

test('a folder in --in that the account may not read is a wrong flag', async () => {
  const site = await startSite({ access: { admin: 'RWDELP' } });
  await expect(site.run()).rejects.toMatchObject({ name: 'UsageError', message: expect.stringContaining('--in') });
});

test('a locked folder in --in is named as the cause', async () => {
  const site = await startSite({ seed: { objects: [{ path: '¶Tests', lockedBy: 'admin' }] } });
  expect((await site.run()).check('create-folder').detail).toMatch(/elo-locked.*Remedy: Have the lock/);
});
