// A pattern can backtrack for hours on a user's text. It cannot be paused, only stopped.
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { createContext, Script } from 'node:vm';
import { Worker } from 'node:worker_threads';
import pLimit from 'p-limit';
import { nextSlice } from '../expressions/time-slices';

export interface Match {
  pattern: RegExp;
  texts: string[];
}

/** Too many submissions are waiting for their slow patterns. This says nothing about the one at hand. */
export class WorkerBusyError extends Error {
  override readonly name = 'WorkerBusyError';
}

/** Nearly every match takes microseconds. A busy machine can miss even this limit, so a miss decides nothing. */
const QUICK = { timeoutMs: 10, tries: 3 };
/** Processor time rather than time on the clock, so that the machine's load rejects no submission. */
const BUDGET_MS = 1_000;
const CHECK_EVERY_MS = 50;
/** Each waiter holds one of the worker's 100 activity slots. */
const MOST_WAITING = 50;

/** `progress` counts the finished matches, and `positions` has their results. Both outlive an interrupted run. */
const MATCH_THE_REST = `
  for (let at = progress[0]; at < matches.length; Atomics.store(progress, 0, ++at)) {
    const { pattern, texts } = matches[at];
    positions[at] = texts.findIndex((text) => !pattern.test(text));
  }`;
const IN_THREAD = `
  const { parentPort, workerData: { matches, progress, positions } } = require('node:worker_threads');
  parentPort.postMessage('started');
  try { ${MATCH_THE_REST} } catch (error) { if (!(error instanceof RangeError)) throw error; }`;

interface Job {
  matches: Match[];
  progress: Int32Array;
  positions: Int32Array;
}

const quickScript = new Script(MATCH_THE_REST);
const quickContext = createContext();
const oneThread = pLimit(1);

/**
 * For each match, the position of the first text that does not fit, or -1. The list ends early if the budget runs out,
 * or if a match overflows the stack.
 */
export async function findMismatches(matches: Match[]): Promise<number[]> {
  const shared = (length: number): Int32Array => new Int32Array(new SharedArrayBuffer(4 * length));
  const job: Job = { matches, progress: shared(1), positions: shared(matches.length) };
  const finished = (): number => Atomics.load(job.progress, 0);

  for (let tries = 0; tries < QUICK.tries && finished() < matches.length; tries++) {
    await nextSlice();
    matchQuickly(job);
  }
  if (finished() < matches.length) {
    if (oneThread.pendingCount >= MOST_WAITING) {
      throw new WorkerBusyError('The worker is busy with the slow input masks of other submissions.');
    }
    await oneThread(matchInThread, job);
  }
  return [...job.positions.subarray(0, finished())];
}

function matchQuickly(job: Job): void {
  try {
    quickScript.runInContext(Object.assign(quickContext, job), { timeout: QUICK.timeoutMs });
  } catch {
    // The thread decides whether it is really too slow or too deep.
  }
}

async function matchInThread(job: Job): Promise<void> {
  const thread = new Worker(IN_THREAD, { eval: true, workerData: job, execArgv: [] });
  const exit = once(thread, 'exit').then(() => true);
  try {
    await Promise.race([once(thread, 'message'), exit]);
    for (let spentMs = 0; spentMs < BUDGET_MS; ) {
      const before = process.cpuUsage();
      if (await Promise.race([exit, sleep(CHECK_EVERY_MS, false)])) return;
      // Node 20 measures only the whole process. The cap keeps other threads from using up the budget in one go.
      const { user, system } = process.cpuUsage(before);
      spentMs += Math.min((user + system) / 1000, CHECK_EVERY_MS);
    }
  } finally {
    await thread.terminate();
  }
}
