export { fitPayload, type PushPayload, refitPayload } from './payload';
export { createPushSender, type PushOutcome, type PushSender } from './sender';
export { checkSubscription, type PushSubscription, SubscriptionError } from './subscription';
export { loadVapidKeys, readVapidKeys, VapidKeyError, type VapidKeys } from './vapid-keys';
