import { expect, onTestFinished, test, vi } from 'vitest';
import { basic, client, EDIT_ALL, start } from './helpers';

const login = (url, userName, userPwd, more = {}) =>
  client(url, {}).call('login', { ci: { ticket: '' }, userName, userPwd, ...more });
const bearer = (url, { clientInfo }) => client(url, { authorization: `Bearer ${clientInfo.ticket}` });

test('Basic is enough; missing, wrong and non-ASCII credentials get 401', async () => {
  const { sandbox, anna } = await start();
  expect(await (await anna.post('alive')).text()).toBe('{}');
  for (const headers of [{}, basic('admin', 'no'), basic('jörg', 'grüß')]) {
    expect((await client(sandbox.url, headers).post('alive')).status).toBe(401);
  }
  expect(sandbox.stats.failedLogins).toBe(2);
  sandbox.oddities.basicRefusedWith3008 = true;
  await expect(client(sandbox.url, basic('admin', 'no')).call('alive')).rejects.toThrow('[ELOIX:3008]');
});

test('a ticket works until logout, expiry or a new password', async () => {
  const { sandbox } = await start();
  const endings = [(elo) => elo.call('logout'), sandbox.expireSessions, () => sandbox.setPassword('jörg', 'new')];
  for (const end of endings) {
    const result = await login(sandbox.url, 'jörg', 'grüß');
    const elo = bearer(sandbox.url, result);
    await elo.call('alive');
    await end(elo);
    await expect(elo.call('alive')).rejects.toThrow(`[TICKET:${result.clientInfo.ticket.slice(0, 8)}...][ELOIX:2001]`);
  }
  expect(JSON.stringify(sandbox.calls)).not.toContain('grüß');
});

test('a session ends after ten idle minutes, and each call extends it', async () => {
  const { sandbox } = await start();
  const elo = bearer(sandbox.url, await login(sandbox.url, 'admin', 'secret'));
  onTestFinished(() => void vi.useRealTimers());
  for (const _ of [1, 2]) {
    vi.setSystemTime(Date.now() + 9 * 60_000);
    await elo.call('alive');
  }
  vi.setSystemTime(Date.now() + 11 * 60_000);
  await expect(elo.call('alive')).rejects.toThrow('2001');
});

test('a cookie session needs the ELO-Approved header', async () => {
  const { sandbox } = await start();
  const response = await client(sandbox.url, {}).post('login', { userName: 'admin', userPwd: 'secret' });
  expect((await response.json()).result.clientInfo.ticket).toBe('de.elo.ix.client.ticket_from_cookie');
  const cookie = response.headers.get('set-cookie').split(';')[0];
  expect((await client(sandbox.url, { cookie }).post('alive')).status).toBe(401);
  const approved = client(sandbox.url, { cookie, 'elo-approved': response.headers.get('elo-approved') });
  expect((await approved.read(1)).type).toBe(9999);
});

test('only an administrator runs as another user, who then owns what is filed', async () => {
  const { sandbox, at } = await start();
  await bearer(sandbox.url, await login(sandbox.url, 'admin', 'secret', { runAsUser: 'anna' })).create({
    name: 'Hers',
  });
  expect(at('¶Hers').owner).toBe('anna');
  expect(sandbox.calls.at(-1)).toMatchObject({ method: 'checkinSord', user: 'anna' });
  await expect(login(sandbox.url, 'anna', 'a:b', { runAsUser: 'admin' })).rejects.toThrow('3008');
  expect(sandbox.stats.failedLogins).toBe(1);
  await expect(login(sandbox.url, 'admin', 'secret', { runAsUser: 'nobody' })).rejects.toThrow('5023');
});

test('failed logins lock an account until its password is set', async () => {
  const { sandbox } = await start();
  for (const password of ['x', 'y', 'a:b']) await expect(login(sandbox.url, 'anna', password)).rejects.toThrow('3008');
  sandbox.setPassword('anna', 'z');
  expect((await login(sandbox.url, 'anna', 'z')).user.name).toBe('anna');
});

test('the transport answers 400 and 404 with an empty body', async () => {
  const { sandbox, post } = await start();
  const replies = [
    await post('alive', {}, { body: '{' }),
    await post('alive', []),
    await post('checkoutSord', { objId: 1, editInfoZ: { sordZ: 'name,objKeys' } }),
    await post('checkoutSord', { objId: 1, editInfoZ: { bset: 'mbAll' } }),
    await post('checkinMap', { domainName: 'objekte', id: 2, data: [{ key: 'A', blobValue: { data: 'no base64' } }] }),
    await post('startWorkflow'),
    await post('constructor'),
    await client(`${sandbox.url}x`).post('checkoutSord', { objId: 1, editInfoZ: EDIT_ALL }),
  ];
  expect(replies.map(({ status }) => status)).toEqual([400, 400, 400, 400, 400, 404, 404, 404]);
  expect(await Promise.all(replies.map((reply) => reply.text()))).toEqual(Array(8).fill(''));
  expect((await post('alive', {}, { body: '' })).status).toBe(200);
});

test('getConstants needs no login and has the limits of the seed', async () => {
  const { sandbox } = await start({ seed: { users: [{ name: 'a', password: 'b' }], limits: { lnName: 40 } } });
  expect(await client(sandbox.url, {}).call('getConstants')).toMatchObject({
    SORD: { mbObjKeys: '9007199254740992', mbAll: { bset: '2196631817761587199' }, lnName: 40 },
    OBJ_KEY: { lnData: 255 },
    LOCK: { NO: { bset: '0' }, bsetYES: '1' },
    DOC_MASK_LINE: { TYPE_ISO_DATE: 3004, TYPE_NUMBER_F2: 3010 },
    IXEXCEPTION: { NOT_FOUND: 5023 },
  });
});
