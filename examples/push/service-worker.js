// Shows Pilcrow's notifications. Serve this file from your site's root, over https.

/** Gets `{ subscription, oldEndpoint, topics }` as a POST when the browser has renewed its subscription. Change it too. */
const RENEWAL_URL = '/push-renewal';

// subscribe.mjs writes this cache, which a page and its service worker share.
const NOTES = 'pilcrow-push';
const DEVICE = '/pilcrow-push/device';

/** The page that a click opens. Change this to suit your site. `key` is there only for a single entry. */
function pageFor({ sectionId, key }) {
  const url = new URL(self.registration.scope);
  if (sectionId !== undefined) url.searchParams.set('section', sectionId);
  if (key !== undefined) url.searchParams.set('entry', key);
  return url.href;
}

/** Browsers cancel a subscription whose messages show nothing, so even one that is not JSON is shown. */
function readPayload(data) {
  try {
    return data.json() ?? {};
  } catch {
    return { body: data?.text() };
  }
}

async function openPage(url) {
  const windows = await self.clients.matchAll({ type: 'window', includeUncontrolled: true });
  const open = windows.find((client) => client.url === url);
  return open ? open.focus() : self.clients.openWindow(url);
}

/** The site's key, the endpoint that the server knows, and what this device has subscribed to. */
async function readNotes() {
  try {
    const cache = await caches.open(NOTES);
    const notes = await Promise.all((await cache.matchAll()).map((response) => response.json()));
    return { ...notes.find((note) => 'endpoint' in note), topics: notes.filter((note) => 'section' in note) };
  } catch {
    // The browser may deny the site its storage. The event can still have all that is needed.
    return { topics: [] };
  }
}

/** The new endpoint is noted only once the server has taken it, so `resumePush` repeats a renewal that has failed. */
async function renew({ oldSubscription, newSubscription }, notes) {
  const { pushManager } = self.registration;
  // Firefox before 137 gives neither subscription in the event.
  const options = oldSubscription?.options ?? (notes.key && { userVisibleOnly: true, applicationServerKey: notes.key });
  const subscription =
    newSubscription ?? (await (options ? pushManager.subscribe(options) : pushManager.getSubscription()));
  if (!subscription) return;

  const response = await fetch(RENEWAL_URL, {
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    body: JSON.stringify({
      subscription,
      oldEndpoint: notes.endpoint ?? oldSubscription?.endpoint,
      topics: notes.topics,
    }),
    // A redirect leads to a sign-in page, whose 200 would pass for success.
    redirect: 'error',
  });
  if (!response.ok) throw new Error(`${RENEWAL_URL} answered HTTP ${response.status}.`);
  if (!notes.key) return;
  const note = JSON.stringify({ key: notes.key, endpoint: subscription.endpoint });
  await (await caches.open(NOTES)).put(DEVICE, new Response(note));
}

async function renewIfChanged() {
  const [notes, present] = await Promise.all([readNotes(), self.registration.pushManager.getSubscription()]);
  const isWanted = present || notes.topics.length > 0;
  if (notes.endpoint && isWanted && present?.endpoint !== notes.endpoint) await renew({}, notes);
}

self.addEventListener('pushsubscriptionchange', (event) => {
  event.waitUntil(readNotes().then((notes) => renew(event, notes)));
});

self.addEventListener('message', (event) => {
  if (event.data === 'pilcrow-resume') event.waitUntil(renewIfChanged());
});

self.addEventListener('push', (event) => {
  const payload = readPayload(event.data);
  const options = { body: payload.body, data: { url: pageFor(payload) } };
  event.waitUntil(self.registration.showNotification(payload.title || self.location.hostname, options));
});

self.addEventListener('notificationclick', (event) => {
  event.notification.close();
  event.waitUntil(openPage(event.notification.data.url));
});
