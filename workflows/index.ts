export { delivery, redelivery } from './notifications/delivery';
export { notification } from './notifications/notification';
export { publicKey, subscribe, unsubscribe } from './notifications/subscriptions';
export { reindex } from './reindex/reindex';
export { lockWatch } from './submission/lock-watch';
export { objectQueue } from './submission/object-queue';
export { sord } from './submission/sord';
export { submission } from './submission/submission';
export { sweep } from './submission/sweep';
