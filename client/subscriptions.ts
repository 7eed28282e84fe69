import { REFUSAL } from '../contract/names';
import { checkSize, MalformedSubmission } from '../contract/read-submission';
import type { SubscriptionRequest, SubscriptionResult } from '../contract/subscriptions';
import type { NewUser } from './arguments';
import { RequestFailedError } from './errors';
import { toPlainJson, toPlainUser } from './plain-json';
import type { ClientContext } from './runs';
import { runShortWorkflow } from './short-workflows';

export interface NewSubscription extends Pick<SubscriptionRequest, 'section' | 'entry'> {
  /** The DOM's `PushSubscriptionJSON`, in whose type every member is optional. The worker refuses an incomplete one. */
  subscription: { endpoint?: string; expirationTime?: number | null; keys?: { p256dh?: string; auth?: string } };
  /** Needed to subscribe. Its role and custom fields decide what the device is told of. */
  user?: NewUser;
}

export async function subscribe(context: ClientContext, request: NewSubscription): Promise<SubscriptionResult> {
  const { section, entry, subscription, user }: Partial<NewSubscription> = request ?? {};
  return runShortWorkflow(context, 'subscribe', toInput({ section, entry, subscription }, user));
}

export async function unsubscribe(context: ClientContext, request: NewSubscription): Promise<SubscriptionResult> {
  const { section, entry, subscription }: Partial<NewSubscription> = request ?? {};
  // The keys are not needed, so they need not enter another history.
  const input = toInput({ section, entry, subscription: { endpoint: subscription?.endpoint } });
  return runShortWorkflow(context, 'unsubscribe', input);
}

/** Through JSON, an entry of NaN would mean the whole section, and custom fields in a Map would filter nothing. */
function toInput(members: Partial<NewSubscription>, user?: NewUser): object {
  try {
    const plain = Object.entries(members).map(([name, value]) => [name, toPlainJson(value, name)]);
    const input = { ...Object.fromEntries(plain), user: toPlainUser(user) };
    checkSize(input);
    return input;
  } catch (error) {
    throw error instanceof MalformedSubmission ? new RequestFailedError(REFUSAL, error.message) : error;
  }
}
