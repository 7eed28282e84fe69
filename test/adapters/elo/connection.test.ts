import { once } from 'node:events';
import { createServer } from 'node:http';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { findSord, insertDocument, maskFor, newSord, openEloConnection, readMask } from '../../../adapters/elo';
import { readConstants } from '../../../adapters/elo/constants';
import { errorFromException } from '../../../adapters/elo/exceptions';
import { startSandbox } from '../../../sandbox/elo';

const SETTINGS = {
  id: 'archive',
  username: 'svc',
  password: 'top-secret',
  timeoutMs: 60_000,
  maxConcurrentRequests: 4,
  authentication: 'auto',
  sendClientInfo: true,
};
const USERS = [
  { name: 'svc', password: 'top-secret' },
  { name: 'jörg', password: 'größe' },
  { name: 'a:b', password: 'x' },
];

function open(url, settings) {
  const elo = openEloConnection({ ...SETTINGS, url, ...settings });
  onTestFinished(() => elo.close().catch(() => undefined));
  return elo;
}

async function connectToSandbox(settings) {
  const sandbox = await startSandbox({ seed: { users: USERS, masks: [{ name: 'M', fields: ['A'] }] } });
  onTestFinished(() => sandbox.close());
  const elo = open(sandbox.url, settings);
  return { sandbox, elo, ix: elo.for({}), count: (method) => sandbox.stats.requests[method] ?? 0 };
}

async function connectToServer(handle, settings) {
  const server = createServer(handle);
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  return open(`http://127.0.0.1:${server.address().port}/ix-Test`, settings).for({});
}

/** Until the test ends, a timeout runs out only as far as the returned function moves the clock. */
function stopClock() {
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
  onTestFinished(() => void vi.useRealTimers());
  return (milliseconds) => void vi.advanceTimersByTime(milliseconds);
}

describe('logging in', () => {
  test.each([
    ['ASCII credentials', {}, 0],
    ['credentials beyond ASCII', { username: 'jörg', password: 'größe' }, 1],
    ['a colon in the name', { username: 'a:b', password: 'x' }, 1],
    ['authentication: bearer', { authentication: 'bearer' }, 1],
  ])('with %s takes as many logins as it must, for any number of calls', async (_, settings, logins) => {
    const { ix, elo, count } = await connectToSandbox(settings);
    await Promise.all(Array.from({ length: 10 }, () => ix.constants()));
    await elo.close();
    expect([count('login'), count('logout')]).toEqual([logins, logins]);
  });

  test('runAs acts as the other user', async () => {
    const { ix, sandbox } = await connectToSandbox({ runAs: 'jörg' });
    await findSord(ix, 1);
    expect(sandbox.calls.at(-1)).toMatchObject({ method: 'checkoutSord', user: 'jörg' });
  });

  test('an ended session is renewed once for all calls that met it', async () => {
    const { ix, sandbox, count } = await connectToSandbox({ authentication: 'bearer' });
    await ix.constants();
    sandbox.expireSessions();
    expect(await Promise.all([1, 2, 3, 4].map(() => findSord(ix, 1)))).toMatchObject(Array(4).fill({ id: 1 }));
    expect(count('login')).toBe(2);
  });

  test.each([false, true])('refused credentials are offered once (as 3008: %s)', async (basicRefusedWith3008) => {
    const { ix, sandbox } = await connectToSandbox({ password: 'wrong-secret' });
    Object.assign(sandbox.oddities, { basicRefusedWith3008 });
    for (const _ of [1, 2, 3])
      await expect(findSord(ix, 1)).rejects.toMatchObject({ kind: 'permanent', code: 'elo-login-refused' });
    expect(sandbox.stats.failedLogins).toBe(1);
  });

  test.each([
    [true, { language: 'en', country: 'US', timeZone: 'UTC' }],
    [false, undefined],
  ])('sendClientInfo: %s', async (sendClientInfo, ci) => {
    const { ix, sandbox } = await connectToSandbox({ sendClientInfo });
    await ix.constants();
    expect(sandbox.calls.at(-1).body.ci).toEqual(ci);
  });
});

describe('errors', () => {
  test.each([
    ['[ELOIX:2003]', 'unavailable'],
    ['[ELOIX:5022]', 'unavailable'],
    ['[EIX:2001]', 'unavailable'],
    ['[ELOIX:1000]', 'unspecific'],
    ['[ELOIX:4242]', 'unspecific'],
    ['java.lang.NullPointerException', 'unspecific'],
    ['[ELOIX:5024] try again, the server is busy', 'permanent'],
    ['[ELOIX:6000]', 'permanent'],
  ])('%s is %s', (text, kind) => {
    expect(errorFromException('x', text, []).kind).toBe(kind);
  });

  test('lose their tickets and secrets, and are cut short', () => {
    const text = `[TICKET:0ACDA9...][ELOIX:5023]No ?ticket=ABC123&x for top-secret[NO-DETAILS]`;
    expect(errorFromException('x', text, ['top-secret']).message).toBe(
      'ELO refused x: [ELOIX:5023]No ?ticket=***&x for ***',
    );
    expect(errorFromException('x', { message: 'y'.repeat(5000) }, []).message.length).toBeLessThan(700);
  });

  test.each([
    [400, '', { kind: 'permanent', mayHaveWritten: false }],
    [404, '', { kind: 'permanent', code: 'elo-wrong-url' }],
    [302, '', { kind: 'permanent', code: 'elo-wrong-url' }],
    [429, '', { kind: 'unavailable', mayHaveWritten: false }],
    [204, '', { kind: 'unavailable', mayHaveWritten: true }],
    [502, '<html>', { kind: 'unavailable', mayHaveWritten: true }],
    [200, '<html>', { kind: 'unavailable', mayHaveWritten: true }],
  ])('HTTP %i with %j to a write', async (status, body, error) => {
    const ix = await connectToServer((request, response) =>
      request.url.endsWith('alive') ? response.end('{}') : response.writeHead(status).end(body),
    );
    await expect(ix.call('checkinSord', {})).rejects.toMatchObject(error);
  });

  test('a request that times out is aborted', async () => {
    const pass = stopClock();
    let closed;
    const ix = await connectToServer(
      (request, response) => {
        if (request.url.endsWith('alive')) return response.end('{}');
        closed = once(response, 'close');
        pass(1000);
      },
      { timeoutMs: 1000 },
    );
    await expect(ix.call('startWorkFlow', {})).rejects.toMatchObject({ code: 'elo-timeout', mayHaveWritten: true });
    await expect(closed).resolves.toEqual([]);
  });
});

describe('uploads', () => {
  async function upload(chunks, size) {
    const pass = stopClock();
    const { ix, sandbox } = await connectToSandbox({ timeoutMs: 1000 });
    const file = {
      fileName: 'a.txt',
      extension: 'txt',
      contentType: 'text/plain',
      size,
      open: async () => chunks(pass),
    };
    const outcome = await insertDocument(ix, { ...(await newSord(ix, 'document', 1, 0)), name: 'a' }, file).catch(
      (error) => error,
    );
    return { outcome, documents: sandbox.snapshot() };
  }

  test('may take longer than the timeout as long as they move', async () => {
    const { documents } = await upload(async function* (pass) {
      for (let sent = 0; sent < 15; sent++) {
        pass(900);
        yield Buffer.from('x');
      }
    }, 15);
    expect(documents).toMatchObject([{ versions: [{ size: 15 }] }]);
  });

  test('are given time for the bytes that buffers have taken but ELO has not yet read', async () => {
    const pass = stopClock();
    const ix = await connectToServer(
      (request, response) => {
        if (request.url.endsWith('alive')) return response.end('{}');
        request.resume().on('end', () => {
          pass(2000);
          response.end('{"result": {"objId": "7"}}');
        });
      },
      { timeoutMs: 1000 },
    );
    const file = { contentType: 'text/plain', size: 300_000, open: async () => [Buffer.alloc(300_000)] };
    expect(await ix.call('checkinDocEnd', {}, file)).toEqual({ objId: '7' });
  });

  test("store nothing when their source fails, and report the source's error", async () => {
    const failure = new Error('The disk is gone');
    const result = await upload(async function* () {
      yield Buffer.alloc(100_000);
      throw failure;
    }, 200_000);
    expect(result).toEqual({ outcome: failure, documents: [] });
  });
});

test('no more requests are under way than allowed, and waiting for a turn is no timeout', async () => {
  const pass = stopClock();
  const { ix, sandbox } = await connectToSandbox({ timeoutMs: 1000, maxConcurrentRequests: 2 });
  await ix.constants();
  let gate = sandbox.faults.hold({ times: 2 });
  const reading = Promise.all(Array.from({ length: 30 }, () => findSord(ix, 1)));
  // Each pair takes most of the timeout, so the last one has waited for many times that.
  for (let pairs = 0; pairs < 15; pairs++) {
    const held = gate;
    await Promise.race([held.arrived(2), reading]);
    expect(sandbox.stats.peakConcurrentRequests).toBe(2);
    pass(900);
    gate = sandbox.faults.hold({ times: 2 });
    await held.release();
  }
  await reading;
  expect(sandbox.stats).toMatchObject({ peakConcurrentRequests: 2, connections: 2 });
});

test("masks are cached, but not past an operator's retry, and a missing one never", async () => {
  const { ix, elo, sandbox, count } = await connectToSandbox();
  await Promise.allSettled([readMask(ix, 'M'), readMask(ix, 'NEW')]);
  sandbox.addMask({ name: 'M', fields: ['A', 'B'] });
  sandbox.addMask({ name: 'NEW' });
  expect((await readMask(ix, 'M')).lines).toHaveLength(1);
  expect((await maskFor(ix, 'folder', 'NEW')).name).toBe('NEW');
  expect((await readMask(elo.for({ retriedAt: Date.now() }), 'M')).lines).toHaveLength(2);
  expect(count('checkoutDocMask')).toBe(4);
});

test('an object is read with checkoutDoc where checkoutSord leaves it out', async () => {
  const { ix, sandbox } = await connectToSandbox();
  sandbox.oddities.checkoutWithoutSord = true;
  expect(await findSord(ix, 1)).toMatchObject({ id: 1 });
});

test("selectors and limits are the server's own, to the last bit", () => {
  const common = { DOC_MASK: { mbAll: { bset: '7' } }, WORKFLOW: { mbLean: { bset: 3 } } };
  const old = readConstants({
    ...common,
    SORD: { mbAll: { bset: '2145422063697919' }, mbObjKeys: String(2 ** 43), lnName: 80 },
  });
  const current = readConstants({
    ...common,
    SORD: { mbAll: { bset: '2196631817761587199' }, mbObjKeys: '9007199254740992' },
  });
  expect([old.sord.attributes.bset, old.limits.name]).toEqual(['8796093022208', 80]);
  expect([current.sord.all.bset, current.sord.maskAndAttributes.bset, current.limits.name]).toEqual([
    '2196631817761587199',
    '9007199254749184',
    128,
  ]);
  const withLists = readConstants({
    ...common,
    SORD: { mbAll: { bset: '255' }, mbObjKeys: '1', mbAclItems: '2', mbLinks: '4', mbRefPaths: '8' },
  });
  expect([withLists.sord.forEntry.bset, current.sord.forEntry]).toEqual(['249', current.sord.all]);
  expect(() => readConstants(common)).toThrow(/SORD\.mbObjKeys/);
});
