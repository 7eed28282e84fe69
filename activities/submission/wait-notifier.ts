import { activityInfo, cancellationSignal, log } from '@temporalio/activity';
import type { Client } from '@temporalio/client';
import type { Traffic } from '../../adapters/elo';
import { briefly } from '../../adapters/temporal/run-search';
import { SUBMISSION_WORKFLOW } from '../../contract/names';
import { shortened } from '../../contract/overview';
import type { HeartbeatDetails, StepScope } from '../../contract/plan';
import { type WaitNotice, waitingSignal } from '../../contract/waiting';

type Cause = WaitNotice['cause'];

/** With the default backoff, the fifth attempt comes after 15 seconds. A shorter blip is nobody's business. */
const BLIP = { attempts: 4, attemptMs: 10_000 };
const STALLED_AFTER_MS = 45_000;
/** An attempt that has got this far and still hears from ELO, such as a long upload, is no longer waiting. */
const RECOVERED = { afterMs: 30_000, heardWithinMs: 5_000 };
/** Causes that take turns must not fill the history. */
const CHANGES = { free: 4, thenEveryMs: 600_000 };
/** A worker of 0.1.0 may have taken the signal and ignored it. */
const REPEAT_AFTER_MS = 3_600_000;
const SIGNAL_DEADLINE_MS = 5_000;

/** Decides when one attempt tells its submission of a cause. What it has told travels on in the heartbeat. */
export class WaitNotifier {
  private readonly beganAt = performance.now();
  private sending?: Promise<void>;

  /** `send` resolves to false if the notice may not have arrived. */
  constructor(
    private readonly attempt: number,
    private readonly traffic: Traffic,
    private readonly send: (cause: Cause) => Promise<boolean>,
  ) {}

  /** Call now and then while the attempt runs, since a request that hangs may not fail for minutes. */
  async onHeartbeat(details: HeartbeatDetails): Promise<void> {
    if (this.sending) return;
    const now = performance.now();
    const { open, heardAt } = this.traffic;
    if (details.told?.code) {
      const isHeard = heardAt !== undefined && now - heardAt <= RECOVERED.heardWithinMs;
      if (isHeard && now - this.beganAt >= RECOVERED.afterMs) await this.tell(details, undefined);
    } else if (now - (heardAt ?? this.beganAt) >= STALLED_AFTER_MS) {
      const time = `for more than ${STALLED_AFTER_MS / 1000} seconds`;
      const unanswered = { code: 'elo-timeout', message: `ELO has not answered ${time}.` };
      const stalled = {
        code: 'step-stalled',
        message: `The step has made no progress ${time}, without waiting for ELO.`,
      };
      await this.tell(details, open > 0 ? unanswered : stalled);
    }
  }

  /** Call if Temporal will make another attempt. */
  async onFailure(details: HeartbeatDetails, { code, message }: NonNullable<Cause>): Promise<void> {
    await this.sending;
    const isBlip = this.attempt <= BLIP.attempts && performance.now() - this.beganAt < BLIP.attemptMs;
    if (!isBlip) await this.tell(details, { code, message: shortened(message) });
  }

  private async tell(details: HeartbeatDetails, cause: Cause): Promise<void> {
    const { code, at = 0, count = 0 } = details.told ?? {};
    const changePause = code === undefined || count < CHANGES.free ? 0 : CHANGES.thenEveryMs;
    // Another worker's clock may be ahead.
    if (Math.abs(Date.now() - at) < (cause?.code === code ? REPEAT_AFTER_MS : changePause)) return;
    this.sending = this.send(cause).then((isSent) => {
      if (isSent) details.told = { code: cause?.code, at: Date.now(), count: count + 1 };
      this.sending = undefined;
    });
    await this.sending;
  }
}

/** Nothing unless the current activity is a step of a submission. `input` is its first argument. */
export function waitNotifierFor(temporal: Client, input: unknown): WaitNotifier | undefined {
  const { workflowType, workflowExecution, activityType, attempt, scheduledTimestampMs } = activityInfo();
  const scope = input as Partial<StepScope> | undefined;
  const own =
    workflowType === SUBMISSION_WORKFLOW && activityType !== 'checkCorrection' ? workflowExecution : undefined;
  // 0.1.0 runs some steps in a child workflow.
  const workflowId = workflowType === 'sord' ? scope?.history?.workflowId : own?.workflowId;
  if (!workflowId) return undefined;

  return new WaitNotifier(attempt, trafficOf(cancellationSignal()), async (cause) => {
    const notice = { activity: activityType, subject: scope?.subject, scheduledAt: scheduledTimestampMs, cause };
    try {
      const signal = (): Promise<void> =>
        temporal.workflow.getHandle(workflowId, own?.runId).signal(waitingSignal, notice);
      await briefly(temporal, signal, SIGNAL_DEADLINE_MS);
      return true;
    } catch (error) {
      log.debug('The submission could not be told what it waits for', { error });
      return false;
    }
  });
}

const traffics = new WeakMap<AbortSignal, Traffic>();

/** An attempt is known by its cancellation signal. */
export function trafficOf(signal: AbortSignal): Traffic {
  const traffic = traffics.get(signal) ?? { open: 0 };
  traffics.set(signal, traffic);
  return traffic;
}
