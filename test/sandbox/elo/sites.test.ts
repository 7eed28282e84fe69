import { expect, test } from 'vitest';
import { ALL, basic, client, EDIT_ALL, keys, start } from './helpers';

const cookieOf = ({ headers }) => ({ cookie: headers.get('set-cookie').split(';')[0] });
const approvalOf = ({ headers }) => ({ 'elo-approved': headers.get('elo-approved') });
const upload = async (url, headers) =>
  (await (await fetch(`${url}/rest/BUtility/upload`, { method: 'POST', headers, body: 'a' })).json()).result.streamId;
const fileParams = (streamId) => ({
  sord: { id: -1, parentId: 1, name: 'Scan' },
  sordZ: ALL,
  document: { docs: [{ ext: 'txt', fileData: { stream: { streamId } } }] },
});

/** Each makes two calls in a row, of which the second needs the memory of the node that got the first. */
const TWO_CALLS = {
  async search({ call }) {
    const { searchId } = await call('findFirstSords', { findInfo: { findChildren: { parentId: 1 } }, sordZ: {} });
    await call('findNextSords', { searchId, sordZ: {} });
  },
  async job({ call, copy }) {
    await call('queryJobState', { jobGuid: (await copy()).jobGuid, activeJobs: true, finishedJobs: true });
  },
  upload: async ({ call }, url, headers) => call('checkinDocEnd', fileParams(await upload(url, headers))),
  async stream({ call }, url, headers) {
    const { mapItems } = await call('checkoutMap', { domainName: 'objekte', id: 2 });
    const { status } = await fetch(`${url}/rest/${mapItems.B.blobValue.stream.url}`, { headers });
    if (status !== 200) throw new Error(`HTTP ${status}`);
  },
};

test.each([
  ['search', '5023'],
  ['job', '5023'],
  ['upload', 'HTTP 400'],
  ['stream', 'HTTP 404'],
])('behind a balancer, a %s is found only with the cookie', async (name, message) => {
  const { sandbox, post } = await start({ oddities: { balancer: 'cookie' } });
  const run = (headers) => TWO_CALLS[name](client(sandbox.url, headers), sandbox.url, headers);
  await expect(run(basic())).rejects.toThrow(message);
  await run({ ...basic(), ...cookieOf(await post('alive')) });
});

test('calls without a cookie go round robin and get one, which may need ELO-Approved', async () => {
  const { sandbox, post } = await start();
  expect((await post('alive')).headers.has('set-cookie')).toBe(false);
  sandbox.oddities.balancer = 'approved-cookie';
  const replies = [await post('getConstants'), await post('alive'), await post('alive'), await post('alive')];
  expect(replies.map((reply) => cookieOf(reply).cookie.split('.')[1])).toEqual(['node1', 'node2', 'node3', 'node1']);
  const alive = (headers) => client(sandbox.url, { ...basic(), ...cookieOf(replies[0]), ...headers }).post('alive');
  expect([(await alive({})).status, (await alive(approvalOf(replies[1]))).status]).toEqual([401, 401]);
  const approved = await alive(approvalOf(replies[0]));
  expect([approved.status, approved.headers.has('set-cookie')]).toEqual([200, false]);
});

test.each(['off', 'approved-cookie'])(
  'a proxy has its own Basic, so the session is a cookie (balancer %s)',
  async (balancer) => {
    const { sandbox, post } = await start({ oddities: { proxy: 'gate:pass', balancer } });
    const refused = await post('getConstants');
    expect([refused.status, refused.headers.get('server')]).toEqual([401, 'nginx']);
    const login = await client(sandbox.url, {}).post('login', { ci: { ticket: '' }, userName: 'anna', userPwd: 'a:b' });
    const { ticket } = (await login.json()).result.clientInfo;
    const status = async (headers) => (await client(sandbox.url, headers).post('alive', { ci: { ticket } })).status;
    const [gate, session] = [basic('gate', 'pass'), { ...cookieOf(login), ...approvalOf(login) }];
    for (const headers of [{ authorization: `Bearer ${ticket}` }, session, gate, { ...gate, ...cookieOf(login) }]) {
      expect(await status(headers)).toBe(401);
    }
    expect(await status({ ...gate, ...session })).toBe(200);
    expect(sandbox.calls.at(-1).user).toBe('anna');
    sandbox.expireSessions();
    expect(await status({ ...gate, ...session })).toBe(401);
  },
);

test("a proxy with ELO's own credentials lets Basic through", async () => {
  const { read } = await start({ oddities: { proxy: 'admin:secret' } });
  expect((await read(2)).name).toBe('Template');
});

test('where multipart is broken, the temporary upload works', async () => {
  const { sandbox, call, post, at } = await start({ oddities: { brokenMultipart: true } });
  const body = new FormData();
  body.append('data', JSON.stringify(fileParams('files[0]')));
  body.append('files', new Blob(['a']), 'a.txt');
  expect([(await post('checkinDocEnd', {}, { body })).status, at('¶Scan')]).toEqual([400, undefined]);
  await call('checkinDocEnd', fileParams(await upload(sandbox.url, basic())));
  expect(at('¶Scan').versions).toMatchObject([{ size: 1 }]);
});

test('a document URL can name an internal host', async () => {
  const { sandbox, read } = await start({ oddities: { internalHostInUrls: true } });
  const { hostname, pathname, search } = new URL((await read(4)).docVersion.url);
  expect(hostname).toBe('elo-internal.invalid');
  expect(await (await fetch(new URL(pathname + search, sandbox.url))).text()).toBe('hello');
});

test('a server can acknowledge writes that it discards, and cut text', async () => {
  const { sandbox, call, create, at } = await start({ oddities: { discardedWrites: ['checkoutSord', 'deleteSord'] } });
  const before = sandbox.snapshot();
  const writes = [];
  sandbox.onWrite(({ method }) => writes.push(method));
  await call('checkoutSord', { objId: 2, editInfoZ: EDIT_ALL, lockZ: { bset: 1 } });
  expect([await call('deleteSord', { objId: 2 }), sandbox.snapshot(), writes]).toEqual([true, before, []]);
  sandbox.oddities.cutsTextAt = 3;
  const id = await create({ name: 'Longer', ...keys({ 0: 'abcdef' }) });
  await call('checkinMap', { domainName: 'objekte', id, objId: id, data: [{ key: 'K', value: 'abcdef' }] });
  expect(at('¶Lon')).toMatchObject({ attributes: { NO: ['abc'] }, maps: { objekte: { strings: { K: 'abc' } } } });
});
