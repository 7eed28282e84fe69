import { singletonIdOf } from './names';
import type { Group } from './overview';

export const ALERTS_WORKFLOW = 'alerts';

/** The `type` of the failure with which an activity says that no worker has a webhook any more. */
export const WEBHOOK_REMOVED = 'webhook-removed';

export function alertsWorkflowIdOf(taskQueue: string): string {
  return singletonIdOf(ALERTS_WORKFLOW, taskQueue, 'webhook');
}

const QUEUE_SUFFIX = '/alerts';

export function alertsQueueOf(taskQueue: string): string {
  return taskQueue + QUEUE_SUFFIX;
}

export function mainQueueOfAlerts(alertsQueue: string): string {
  return alertsQueue.slice(0, -QUEUE_SUFFIX.length);
}

/** The body that the webhook gets. A group that has ended has a count of 0. */
export interface AlertMessage {
  text: string;
  groups: Pick<Group, 'status' | 'step' | 'code' | 'count' | 'ids'>[];
}

/** What the webhook has been told. Its times are Temporal's, in milliseconds since 1970. */
export interface AlertState {
  /** When the last message was written. Of two states, the one with the higher revision holds. */
  revision: number;
  causes: ToldCause[];
}

/** A cause whose beginning has been told, and whose end has not. */
export interface ToldCause {
  status: Group['status'];
  code: string;
  steps: string[];
  /** The first submissions that it held up. The last message says what became of them. */
  ids: string[];
  /** It held up more than these. */
  hasMore: boolean;
  toldAt: number;
  /** The last warning covered the holds that had begun by `at` and end by `until`. */
  warned?: { at: number; until: number };
  /** Since when it has held up no submission. */
  goneAt?: number;
}

export interface Alert {
  message: AlertMessage;
  /** What the webhook knows once it has the message. */
  state: AlertState;
}
