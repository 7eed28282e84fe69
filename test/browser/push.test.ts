import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { json } from 'node:stream/consumers';
import { expect, type TestContext, test } from 'vitest';
import { generateVAPIDKeys } from 'web-push';
import { fitPayload } from '../../adapters/push';
import { launchChromium } from './chromium';

/** A page of a site that serves the shipped files. */
async function openSite({ skip, onTestFinished }: Pick<TestContext, 'skip' | 'onTestFinished'>, permissions: string[]) {
  const browser = await launchChromium({ skip, onTestFinished });
  const renewals = { status: 204, bodies: [] as unknown[] };
  const server = createServer(async (request, response) => {
    const { url = '' } = request;
    if (url === '/push-renewal') {
      renewals.bodies.push(await json(request));
      return void response.writeHead(renewals.status).end();
    }
    const isScript = ['/service-worker.js', '/subscribe.mjs'].includes(url);
    response.setHeader('content-type', isScript ? 'text/javascript' : 'text/html');
    response.end(isScript ? readFileSync(join(__dirname, '../../examples/push', url)) : '<title>Site</title>');
  }).listen(0, '127.0.0.1');
  onTestFinished(() => server.close().closeAllConnections());
  await once(server, 'listening');
  const origin = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  const context = await browser.newContext();
  await context.grantPermissions(permissions, { origin });
  const page = await context.newPage();
  await page.goto(origin);
  await page.addScriptTag({
    type: 'module',
    content: "import { subscribeDevice } from '/subscribe.mjs'; window.subscribeDevice = subscribeDevice;",
  });
  await page.waitForFunction('window.subscribeDevice !== undefined');
  return { origin, context, page, renewals };
}

test('the service worker shows a payload, and also a message that is none', async ({ skip, onTestFinished }) => {
  const { origin, context, page } = await openSite({ skip, onTestFinished }, ['notifications']);
  const devTools = await context.newCDPSession(page);
  const registered = new Promise<string>((resolve) =>
    devTools.on('ServiceWorker.workerRegistrationUpdated', ({ registrations: [first] }) => {
      if (first) resolve(first.registrationId);
    }),
  );
  await devTools.send('ServiceWorker.enable');
  await page.evaluate(
    "navigator.serviceWorker.register('/service-worker.js').then(() => navigator.serviceWorker.ready)",
  );
  const registrationId = await registered;
  const [worker] = context.serviceWorkers().length
    ? context.serviceWorkers()
    : [await context.waitForEvent('serviceworker')];

  // Counts the finished calls, so that the list is read only when both notifications are up.
  await worker.evaluate(`{
    const show = registration.showNotification.bind(registration);
    self.finished = 0;
    registration.showNotification = (...args) => show(...args).then(() => self.finished++);
  }`);
  const payload = { title: 'Spesen', body: '<b>Kaffee</b> für 3,50 € ☕', sectionId: 'expenses', key: 'a&b' };
  for (const data of [fitPayload(payload), 'plain text']) {
    await devTools.send('ServiceWorker.deliverPushMessage', { origin, registrationId, data });
  }
  await expect.poll(() => worker.evaluate('self.finished'), { timeout: 30_000 }).toBe(2);

  const shown = await worker.evaluate(
    'registration.getNotifications().then((all) => all.map(({ title, body, data }) => ({ title, body, data })))',
  );
  expect(shown).toHaveLength(2);
  expect(shown).toContainEqual({
    title: payload.title,
    body: payload.body,
    data: { url: `${origin}/?section=expenses&entry=a%26b` },
  });
  expect(shown).toContainEqual({ title: '127.0.0.1', body: 'plain text', data: { url: `${origin}/` } });
});

test('the snippet subscribes with the key, and ends a subscription to another', async ({ skip, onTestFinished }) => {
  const { page } = await openSite({ skip, onTestFinished }, ['notifications']);
  // A real subscription needs the vendor's push service, so these two calls alone are stand-ins.
  await page.evaluate(`{
    let present = null;
    window.ended = 0;
    PushManager.prototype.getSubscription = async () => present;
    PushManager.prototype.subscribe = async (options) => (present = {
      options,
      unsubscribe: async () => window.ended++,
      toJSON: () => ({ ...options, applicationServerKey: [...options.applicationServerKey] }),
    });
  }`);
  const [first, second] = [generateVAPIDKeys().publicKey, generateVAPIDKeys().publicKey];
  for (const [key, ended] of [[first, 0] as const, [first, 0] as const, [second, 1] as const]) {
    expect(await page.evaluate(`subscribeDevice('${key}')`)).toEqual({
      userVisibleOnly: true,
      applicationServerKey: [...Buffer.from(key, 'base64url')],
    });
    expect(await page.evaluate('window.ended')).toBe(ended);
  }
});

test('the snippet says when notifications are not allowed', async ({ skip, onTestFinished }) => {
  const { page } = await openSite({ skip, onTestFinished }, []);
  await expect(page.evaluate("subscribeDevice('')")).rejects.toThrow('not allowed');
});

test('a renewed device tells the server its topics, until the server has taken them', async ({
  skip,
  onTestFinished,
}) => {
  const { context, page, renewals } = await openSite({ skip, onTestFinished }, ['notifications']);
  const key = generateVAPIDKeys().publicKey;
  // As above, the push service is a stand-in. The cache, the messages and the requests are the browser's own.
  const standIn = `{
    const subscriptionOf = (endpoint, options) => ({ endpoint, options, toJSON: () => ({ endpoint }) });
    self.asked = [];
    PushManager.prototype.getSubscription = async () => self.present ?? null;
    PushManager.prototype.subscribe = async (options) => {
      self.asked.push(options.applicationServerKey);
      return (self.present ??= subscriptionOf(self.next, options));
    };
    self.change = (next, members) => {
      Object.assign(self, { next, present: members.newSubscription });
      return new Promise((resolve) => {
        const waitUntil = (work) => resolve(work.then(() => 'done', ({ message }) => message));
        self.dispatchEvent(Object.assign(new Event('pushsubscriptionchange'), members, { waitUntil }));
      });
    };
  }`;
  await page.evaluate(
    "navigator.serviceWorker.register('/service-worker.js').then(() => navigator.serviceWorker.ready)",
  );
  const worker = context.serviceWorkers()[0] ?? (await context.waitForEvent('serviceworker'));
  await Promise.all([page.evaluate(standIn), worker.evaluate(standIn)]);
  await worker.evaluate("self.present = { endpoint: 'first' }");
  await page.evaluate(`import('/subscribe.mjs').then(async ({ subscribeDevice, rememberTopic, forgetTopic }) => {
    self.next = 'first';
    await subscribeDevice('${key}');
    for (const entry of [undefined, 'a&b', 'gone']) await rememberTopic({ section: 'expenses', entry });
    await forgetTopic({ section: 'expenses', entry: 'gone' });
  })`);
  const topics = [{ section: 'expenses' }, { section: 'expenses', entry: 'a&b' }];
  const renewal = (oldEndpoint, endpoint) => ({ subscription: { endpoint }, oldEndpoint, topics });
  const change = (next, members) => worker.evaluate(`change('${next}', ${JSON.stringify(members)})`);
  const notedEndpoint = () =>
    page.evaluate("caches.match('/pilcrow-push/device').then((note) => note.json()).then((note) => note.endpoint)");
  expect([await notedEndpoint(), renewals.bodies]).toEqual(['first', []]);

  expect(await change('second', { oldSubscription: { options: { applicationServerKey: 'old key' } } })).toBe('done');
  expect([renewals.bodies.at(-1), await worker.evaluate('asked.at(-1)')]).toEqual([
    renewal('first', 'second'),
    'old key',
  ]);
  expect(await change('third', {})).toBe('done');
  expect([renewals.bodies.at(-1), await worker.evaluate('asked.at(-1)')]).toEqual([renewal('second', 'third'), key]);

  renewals.status = 401;
  expect(await change('unused', { newSubscription: { endpoint: 'fourth' } })).toContain('HTTP 401');
  expect(await notedEndpoint()).toBe('third');
  Object.assign(renewals, { status: 204, bodies: [] });
  await page.evaluate("import('/subscribe.mjs').then(({ resumePush }) => resumePush())");
  await expect.poll(notedEndpoint).toBe('fourth');
  expect(renewals.bodies).toEqual([renewal('third', 'fourth')]);
});
