// Sends one command to many submissions. Whatever goes wrong with one ends up in its outcome.
import pLimit from 'p-limit';
import { GRPC, hasGrpcStatus } from '../../adapters/temporal/connect';
import { CommandRefusedError, NoWorkerError, type Pilcrow, type Summary } from '../../client';
import { EXIT, exitCodeOfError } from '../output';
import type { Outcome } from './outcomes';
import { type Order, reasonToLeaveAlone } from './rules';

export interface RunOptions {
  dryRun?: boolean;
  wait: boolean;
  /** Ends the sending and the waiting. A command that is under way still gets its answer. */
  signal: AbortSignal;
  onProgress(phase: 'sending' | 'waiting', done: number, total: number): void;
}

const AT_ONCE = { sending: 8, waiting: 32 };
/** After so many in a row, Temporal or the workers are down, and each further submission would only time out too. */
const MAX_UNANSWERED = 5;

/** Sends every command before it waits for any outcome, so a slow submission delays no other. */
export async function runBulk(
  pilcrow: Pilcrow,
  order: Order,
  listed: Summary[],
  { dryRun, wait, signal: interruption, onProgress }: RunOptions,
): Promise<Outcome[]> {
  const outage = new AbortController();
  const signal = AbortSignal.any([interruption, outage.signal]);
  const whyStopped = (): string =>
    interruption.aborted ? 'The command was interrupted.' : `${MAX_UNANSWERED} submissions in a row got no answer.`;

  async function forEach(
    phase: keyof typeof AT_ONCE,
    items: Outcome[],
    work: (outcome: Outcome) => Promise<void>,
  ): Promise<void> {
    const limit = pLimit(AT_ONCE[phase]);
    let [done, unanswered] = [0, 0];
    const workOn = async (outcome: Outcome): Promise<void> => {
      if (signal.aborted) return;
      await work(outcome);
      unanswered = outcome.isUnanswered ? unanswered + 1 : 0;
      if (unanswered >= MAX_UNANSWERED) outage.abort();
      if (!signal.aborted) onProgress(phase, ++done, items.length);
    };
    if (items.length > 0 && !signal.aborted) onProgress(phase, 0, items.length);
    await Promise.all(items.map((outcome) => limit(workOn, outcome)));
  }

  const outcomes = listed.map((summary): Outcome => ({ listed: summary, result: 'not-tried' }));
  await forEach('sending', outcomes, (outcome) => send(pilcrow, order, outcome, dryRun));
  for (const outcome of outcomes) if (outcome.result === 'not-tried') outcome.reason = whyStopped();

  const isUnderWay = ({ result, report }: Outcome): boolean => result === 'accepted' && report?.status === 'running';
  if (wait) await forEach('waiting', outcomes.filter(isUnderWay), (outcome) => follow(pilcrow, outcome, signal));
  return outcomes;
}

async function send(pilcrow: Pilcrow, order: Order, outcome: Outcome, dryRun?: boolean): Promise<void> {
  const { listed } = outcome;
  let mayBeSent = false;
  const onlyIf = (report: NonNullable<Outcome['report']>): boolean => {
    outcome.report = report;
    outcome.reason = reasonToLeaveAlone(order, listed, report);
    mayBeSent = outcome.reason === undefined;
    return mayBeSent;
  };
  try {
    if (dryRun) {
      outcome.result = onlyIf(await pilcrow.report(listed.id)) ? 'dry-run' : 'left-alone';
      return;
    }
    outcome.report = await pilcrow[order.command](listed.id, { wait: false, onlyIf });
    outcome.result = 'accepted';
  } catch (error) {
    if (error instanceof CommandRefusedError) {
      outcome.report = error.report;
      outcome.result = outcome.reason === undefined ? 'refused' : 'left-alone';
      outcome.reason ??= error.message;
    } else {
      outcome.result = 'error';
      noteError(outcome, error as Error, mayBeSent ? `The ${order.command} may have arrived.` : 'Nothing was sent.');
    }
  }
}

async function follow(pilcrow: Pilcrow, outcome: Outcome, signal: AbortSignal): Promise<void> {
  try {
    outcome.report = await pilcrow.wait(outcome.listed.id, { signal });
  } catch (error) {
    if (!signal.aborted) noteError(outcome, error as Error, 'Its outcome is not known.');
  }
}

function noteError(outcome: Outcome, error: Error, consequence: string): void {
  // Its own message speaks of what was sent, which may be nothing here.
  const cause = error instanceof NoWorkerError ? 'No worker is running.' : error.message;
  outcome.reason = `${consequence} ${cause}`;
  outcome.isUnanswered =
    exitCodeOfError(error) === EXIT.unreachable ||
    hasGrpcStatus(error, GRPC.deadlineExceeded, GRPC.cancelled, GRPC.unavailable);
}
