import { defineSignal, type SignalDefinition } from '@temporalio/workflow';
import type { Finding } from './report';

/** A workflow cannot see its activities' attempts, so an attempt tells its submission what it is waiting out. */
export interface WaitNotice {
  activity: string;
  /** Which of a step's tasks it is. A task that 0.1.0 has scheduled does not know. */
  subject?: string;
  /** When Temporal scheduled the activity, in milliseconds. It tells a late or reapplied notice from a current one. */
  scheduledAt: number;
  /** Absent if the trouble is over, although the step is not. */
  cause?: Omit<Finding, 'subject'>;
}

export const waitingSignal: SignalDefinition<[WaitNotice]> = defineSignal('waiting');
