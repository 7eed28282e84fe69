import { checkSubscription, SubscriptionError } from '../../adapters/push';
import type { Topic } from '../../adapters/store';
import { normaliseEntryKey } from '../../contract/entries';
import { sha256Of } from '../../contract/identity';
import { REFUSAL } from '../../contract/names';
import { MalformedSubmission, readUser } from '../../contract/read-submission';
import type { SubscriptionRequest, SubscriptionResult } from '../../contract/subscriptions';
import { quote } from '../../expressions/values';
import { hasRole } from '../../planning';
import { permanentFailure } from '../attempt';
import type { Dependencies } from '../dependencies';

const LONGEST_KEY = 500;

export async function readPublicKey({ push }: Dependencies): Promise<string> {
  const publicKey = (await push())?.publicKey;
  if (publicKey) return publicKey;
  throw permanentFailure(REFUSAL, 'Push notifications are off. See application.push and application.publicMode.');
}

export async function addSubscription(
  dependencies: Dependencies,
  request: SubscriptionRequest,
): Promise<SubscriptionResult> {
  await dependencies.refreshConfig();
  await readPublicKey(dependencies);
  const { sections, application } = dependencies.config();
  const topic = topicOf(request);
  const section = sections.get(topic.section);
  if (!section) throw permanentFailure(REFUSAL, `No section ${quote(topic.section)} is configured.`);
  const subscription = orRefuse(() => checkSubscription(request.subscription, application.push.allowedOrigins));
  const { id: userId, role, customFields } = orRefuse(() => readUser(request.user));

  const device = {
    id: deviceIdOf(subscription.endpoint),
    subscription,
    userId: sha256Of(userId),
    viewer: { role, customFields },
  };
  await dependencies.store.subscriptions.add(device, topic);
  const warning = hasRole(section.roles, role)
    ? undefined
    : `The device hears nothing while its user lacks the role ${section.roles.join(' or ')}.`;
  return { section: topic.section, entry: topic.entryKey, subscribed: true, warning };
}

/** Always allowed, also for a section or push service that is no longer configured. */
export async function removeSubscription(
  { store }: Dependencies,
  request: SubscriptionRequest,
): Promise<SubscriptionResult> {
  const topic = topicOf(request);
  const endpoint = request.subscription?.endpoint;
  if (typeof endpoint !== 'string' || !URL.canParse(endpoint))
    throw permanentFailure(REFUSAL, 'The subscription lacks its endpoint.');
  const existed = await store.subscriptions.remove(deviceIdOf(endpoint), topic);
  const warning = existed ? undefined : 'The device had no such subscription.';
  return { section: topic.section, entry: topic.entryKey, subscribed: false, warning };
}

function topicOf({ section, entry }: SubscriptionRequest): Topic {
  const isName = (text: unknown): text is string =>
    typeof text === 'string' && text.length <= LONGEST_KEY && /^[^\p{Cc}\p{Cs}]+$/u.test(text);
  if (!isName(section) || (entry != null && !isName(entry))) {
    throw permanentFailure(
      REFUSAL,
      `"section" and "entry" must each be one line of 1 to ${LONGEST_KEY} well-formed characters.`,
    );
  }
  return { section, entryKey: entry == null ? undefined : normaliseEntryKey(entry) };
}

/** A hash, which may be logged. The endpoint itself is a secret. */
function deviceIdOf(endpoint: string): string {
  return sha256Of(new URL(endpoint).href.replace(/#.*/, '')).slice(0, 32);
}

function orRefuse<T>(read: () => T): T {
  try {
    return read();
  } catch (error) {
    throw error instanceof SubscriptionError || error instanceof MalformedSubmission
      ? permanentFailure(REFUSAL, error.message)
      : error;
  }
}
