// Load balancers, proxies and the two ways to upload.
import { once } from 'node:events';
import { createServer } from 'node:http';
import { describe, expect, onTestFinished, test } from 'vitest';
import * as elo from '../../../adapters/elo';
import { readAccount } from '../../../adapters/elo/account';
import { startSandbox } from '../../../sandbox/elo';
import { eloClient } from '../../support/elo-client';
import { watchRequests } from '../../support/elo-interface';

const PROXY = { proxyUsername: 'gate', proxyPassword: 'gate-secret' };

const open = (url, settings) => eloClient({ url }, { name: 'svc', password: 'top-secret' }, settings);

async function connect(oddities, settings) {
  const users = [
    { name: 'svc', password: 'top-secret' },
    { name: 'anna', password: 'x' },
  ];
  const masks = [{ name: 'SAFE', encryptionSet: 3, pathId: 4 }];
  const sandbox = await startSandbox({ seed: { users, masks, objects: [{ path: '¶Case' }] }, oddities });
  const requests = watchRequests(sandbox);
  onTestFinished(() => sandbox.close().then(requests.expectNoFaults));
  return { sandbox, ix: open(sandbox.url, settings), id: sandbox.snapshot()[0].id };
}

async function connectToServer(handle, settings) {
  const server = createServer(handle);
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  return open(`http://127.0.0.1:${server.address().port}/ix-Test`, settings);
}

async function upload(ix, { chunks = () => [Buffer.from('hello')], size = 5, mask = 0 } = {}) {
  const file = { fileName: 'a.txt', extension: 'txt', contentType: 'text/plain', size, open: async () => chunks() };
  return elo.insertDocument(ix, { ...(await elo.newSord(ix, 'document', 1, mask)), name: 'a' }, file);
}

const versionsIn = (sandbox) => sandbox.snapshot().flatMap(({ versions }) => versions);

test.each([
  [{ balancer: 'cookie' }, {}],
  [{ balancer: 'cookie' }, { authentication: 'bearer' }],
  [{ balancer: 'approved-cookie' }, {}],
  [{ balancer: 'approved-cookie' }, { authentication: 'bearer' }],
  [{ proxy: 'gate:gate-secret' }, PROXY],
  [{ proxy: 'svc:top-secret' }, { proxyUsername: 'svc', authentication: 'bearer' }],
  [{ proxy: 'gate:gate-secret', balancer: 'approved-cookie' }, PROXY],
])("all that lives in one node's memory is reached with %j and %j", async (oddities, settings) => {
  const { ix, sandbox, id } = await connect(oddities, { ...settings, upload: 'temporary' });
  sandbox.addObjects(Array.from({ length: 260 }, (_, index) => ({ path: `¶Many¶${index}` })));
  expect(await elo.countDescendants(ix, (await elo.findByPath(ix, ['Many'])).id)).toBe(260);

  await elo.writeMap(ix, id, { domain: 'objekte', type: 'blob', entries: [{ key: 'NOTE', value: 'text' }] });
  const job = await elo.startCopy(ix, id, 1, 'Copy');
  expect(await elo.awaitCopyJob(ix, job.guid)).toMatchObject({ copyId: expect.any(Number) });
  await upload(ix);
  expect(versionsIn(sandbox)).toMatchObject([{ size: 5 }]);
});

describe('cookies', () => {
  /** A balancer that pins by ROUTE, and goes on sending a pinned client to a node that is down. */
  async function connectToBalancer() {
    const state = { down: undefined, cookies: [] };
    const ix = await connectToServer(({ headers: { cookie } }, response) => {
      state.cookies.push(cookie);
      if (state.down && cookie === `ROUTE=${state.down}`) return response.writeHead(503).end();
      if (!cookie) response.setHeader('set-cookie', `ROUTE=${state.down ? 'b' : 'a'}; Path=/elsewhere; Secure`);
      response.end('{}');
    });
    return {
      state,
      attempt: () =>
        ix.call('findClose', {}).then(
          () => 'ok',
          ({ code }) => code,
        ),
    };
  }

  test('are dropped when their node is gone, but not for one lost reply', async () => {
    const { state, attempt } = await connectToBalancer();
    const outcomes = [];
    for (const down of [undefined, 'a', 'a', undefined, 'a', 'a', 'a', 'a']) {
      state.down = down;
      outcomes.push(await attempt());
    }
    const lost = 'elo-unreachable';
    expect(outcomes).toEqual(['ok', lost, lost, 'ok', lost, lost, lost, 'ok']);
    expect(state.cookies).toEqual([undefined, ...Array(7).fill('ROUTE=a'), undefined, 'ROUTE=b']);
  });

  test('go back exactly as they came, until they expire, and stay out of errors', async () => {
    const replies = [
      [
        'JSESSIONID=0123456789ABCDEF.node1; HttpOnly',
        'LB="a%2Fb=="',
        'ELO-Approved=FEDCBA9876543210',
        'OLD=1; Expires=Thu, 01 Jan 1970 00:00:00 GMT',
        '=nameless',
      ],
      ['LB=; Max-Age=0'],
    ];
    const seen = [];
    const ix = await connectToServer(({ headers }, response) => {
      seen.push([headers.cookie, headers['elo-approved']]);
      const cookies = replies.shift();
      if (cookies) return response.setHeader('set-cookie', cookies).end('{}');
      response.end(JSON.stringify({ exception: `[ELOIX:2000]${headers.cookie} in 0123456789ABCDEF` }));
    });
    await ix.call('findClose', {});
    await expect(ix.call('findClose', {})).rejects.toThrow(/\]JSESSIONID=\*\*\*; ELO-Approved=\*\*\* in \*\*\*$/);
    expect(seen.slice(1)).toEqual([
      ['JSESSIONID=0123456789ABCDEF.node1; LB="a%2Fb=="; ELO-Approved=FEDCBA9876543210', 'FEDCBA9876543210'],
      ['JSESSIONID=0123456789ABCDEF.node1; ELO-Approved=FEDCBA9876543210', 'FEDCBA9876543210'],
    ]);
  });
});

describe('a proxy with credentials of its own', () => {
  test.each([false, true])('lets an ended session be renewed (as 3008: %s)', async (basicRefusedWith3008) => {
    const { ix, sandbox, id } = await connect(
      { proxy: 'gate:gate-secret', basicRefusedWith3008 },
      { ...PROXY, runAs: 'anna' },
    );
    await elo.findSord(ix, id);
    sandbox.expireSessions();
    expect(await elo.findSord(ix, id)).toMatchObject({ name: 'Case' });
    expect(sandbox.calls.at(-1).user).toBe('anna');
  });

  test.each([{}, { authentication: 'bearer' }, { ...PROXY, proxyPassword: 'wrong-secret' }])(
    'is named when it refuses %j',
    async (settings) => {
      const { ix, id } = await connect({ proxy: 'gate:gate-secret' }, settings);
      await expect(elo.findSord(ix, id)).rejects.toThrow('proxyUsername and proxyPassword');
    },
  );
});

test('a refused runAs names the right that it takes', async () => {
  const { ix, id } = await connect({}, { username: 'anna', password: 'x', runAs: 'svc' });
  await expect(elo.findSord(ix, id)).rejects.toThrow(/"anna" must itself be a main administrator.*Active Directory/);
});

describe("the exceptions whose numbers only ELO's constants give", () => {
  test.each([
    [7301, { kind: 'unavailable', code: 'elo-timeout', mayHaveWritten: true }],
    [7302, { kind: 'permanent', code: 'elo-login-refused' }],
    [7303, { kind: 'permanent', code: 'elo-prohibited', mayHaveWritten: false }],
  ])('%i on a write', async (code, error) => {
    const { ix, sandbox, id } = await connect();
    sandbox.faults.add({ kind: 'fail-before', method: 'deleteSord', code });
    await expect(elo.deleteSord(ix, id)).rejects.toMatchObject(error);
  });

  test('stop a login before the constants are known', async () => {
    const { ix, sandbox, id } = await connect({}, { authentication: 'bearer' });
    const refusal = sandbox.faults.add({ kind: 'fail-before', method: 'login', code: 7302, times: Infinity });
    for (const _ of [1, 2]) await expect(elo.findSord(ix, id)).rejects.toMatchObject({ code: 'elo-login-refused' });
    expect(refusal.fired).toBe(1);
  });
});

describe.each(['multipart', 'temporary'])('upload: %s', (way) => {
  test.each([false, true])("takes the mask's encryption and store (else refused: %s)", async (refusesWrongStorage) => {
    const { ix, sandbox } = await connect({ refusesWrongStorage }, { upload: way });
    await upload(ix, { mask: (await elo.readMask(ix, 'SAFE')).id });
    expect(versionsIn(sandbox)).toMatchObject([{ size: 5, encryptionSet: 3, pathId: 4 }]);
  });

  test.each([0, 200_000])('stores %i bytes, but not if their source fails after the last one', async (size) => {
    const { ix, sandbox } = await connect({}, { upload: way });
    const failure = new Error('The checksum is wrong');
    const halves = [Buffer.alloc(size / 2), Buffer.alloc(size / 2)];
    async function* corrupt() {
      yield* halves;
      throw failure;
    }
    await expect(upload(ix, { chunks: corrupt, size })).rejects.toBe(failure);
    expect(versionsIn(sandbox)).toEqual([]);
    await upload(ix, { chunks: () => halves, size });
    expect(versionsIn(sandbox)).toMatchObject([{ size }]);
  });
});

test('where multipart requests fail, the error names the setting that helps', async () => {
  const { ix, sandbox } = await connect({ brokenMultipart: true });
  await expect(upload(ix)).rejects.toThrow('"upload: temporary"');
  await upload(open(sandbox.url, { upload: 'temporary' }));
  expect(versionsIn(sandbox)).toMatchObject([{ size: 5 }]);
});

test('a search that ELO has lost is worth another attempt, and is not "not found"', async () => {
  const { ix, sandbox } = await connect();
  sandbox.addObjects(Array.from({ length: 260 }, (_, index) => ({ path: `¶Many¶${index}` })));
  sandbox.faults.add({ kind: 'fail-before', method: 'findNextSords', code: 5023 });
  await expect(elo.countDescendants(ix, 1)).rejects.toMatchObject({ kind: 'unspecific', code: 'elo-search-cut' });
});

test.each([
  [
    ['Secret', 'open'],
    ['Secret', 'Open'],
  ],
  [
    ['Secret', 'Other'],
    ['--', 'Open'],
  ],
  [['Secret'], ['--', 'Open']],
])('under a hidden folder, an object that was filed in %j is reported in %j', async (filedIn, names) => {
  const { sandbox } = await connect();
  const [, , id] = sandbox.addObjects([
    { path: '¶Secret', access: { svc: 'R' } },
    { path: '¶Secret¶Open', access: { anna: 'R' } },
    { path: '¶Secret¶Open¶Case' },
  ]);
  const sord = await elo.readSord(open(sandbox.url, { username: 'anna', password: 'x' }), id);
  expect(elo.parentsOf(sord, filedIn)).toEqual(names);
});

test('an account whose name is a number is not taken for the user with that id', async () => {
  const users = [
    { name: 'admin', password: 'x', administrator: true },
    { name: 'anna', password: 'x', administrator: true },
    { name: '1', password: 'x' },
  ];
  const sandbox = await startSandbox({ seed: { users } });
  onTestFinished(() => sandbox.close());
  const ix = eloClient(sandbox, users[2]);
  const { ownerId } = await elo.newSord(ix, 'folder', 1, '');
  expect(ownerId).not.toBe(1);
  expect(await readAccount(ix)).toEqual({ id: ownerId, seesAllWorkflows: false });
});
