// The service worker reads this cache when the browser renews its subscription.
const NOTES = 'pilcrow-push';
const DEVICE = '/pilcrow-push/device';

/**
 * Subscribes this browser to push messages, and returns the subscription as JSON. Call it from a click: browsers ask
 * for permission only then. Post the result to your server, which adds the signed-in user and the section and passes
 * it to Pilcrow's `subscribe`.
 *
 * @param {string} publicKey Pilcrow's VAPID public key, in base64url.
 */
export async function subscribeDevice(publicKey, serviceWorkerUrl = '/service-worker.js') {
  if (!('PushManager' in window)) {
    throw new Error('This browser has no push messages here. They need https and, on iOS, a Home Screen app.');
  }
  if ((await Notification.requestPermission()) !== 'granted') {
    throw new Error('Notifications are not allowed for this site.');
  }
  await navigator.serviceWorker.register(serviceWorkerUrl);
  const { pushManager } = await navigator.serviceWorker.ready;

  const key = Uint8Array.from(atob(publicKey.replaceAll('-', '+').replaceAll('_', '/')), (byte) => byte.charCodeAt(0));
  // A browser keeps one subscription per service worker, and refuses another key while it lasts.
  const present = await pushManager.getSubscription();
  if (present && new Uint8Array(present.options.applicationServerKey).join() !== key.join()) {
    await present.unsubscribe();
  }
  const subscription = await pushManager.subscribe({ userVisibleOnly: true, applicationServerKey: key });
  await noteDevice(publicKey, present?.endpoint ?? subscription.endpoint);
  await resumePush();
  return subscription.toJSON();
}

/** Call it once your server has subscribed the device to a section or an entry, so that a renewal includes that. */
export async function rememberTopic({ section, entry }) {
  await (await caches.open(NOTES)).put(urlOf(section, entry), new Response(JSON.stringify({ section, entry })));
}

/** Call it once your server has unsubscribed the device. Without a topic it forgets all, as it should at a sign-out. */
export async function forgetTopic(topic) {
  if (topic) await (await caches.open(NOTES)).delete(urlOf(topic.section, topic.entry));
  else await caches.delete(NOTES);
}

/**
 * Call it whenever a page loads for a signed-in user. It makes up for a renewal that the browser did not announce, or
 * that came while the device was offline or signed out.
 */
export async function resumePush() {
  (await navigator.serviceWorker?.getRegistration())?.active?.postMessage('pilcrow-resume');
}

/** An endpoint that is noted already stays, because the server has the earlier topics under that one. */
async function noteDevice(key, endpoint) {
  const cache = await caches.open(NOTES);
  const earlier = await (await cache.match(DEVICE))?.json();
  await cache.put(DEVICE, new Response(JSON.stringify({ endpoint, ...earlier, key })));
}

function urlOf(section, entry) {
  return `/pilcrow-push/topic?${new URLSearchParams({ section, entry: entry ?? '' })}`;
}
