// Shows what a running submission is waiting out. A calm run gets no event from this file.
import { log, patched, setHandler } from '@temporalio/workflow';
import { shortened } from '../../contract/overview';
import type { StepReport } from '../../contract/report';
import { type WaitNotice, waitingSignal } from '../../contract/waiting';
import { isText, objectWith, optional, wholeNumber } from '../input-checks';
import { showWaiting } from './display';
import type { State, TaskUnderWay } from './state';

/** For a wait that the workflow knows of by itself. */
export type ShowCause = (cause: WaitNotice['cause']) => void;

export const OBJECT_BUSY = {
  code: 'sord-busy',
  message: 'Another submission is ahead of this one at the same object.',
};

/** A step sends its first notice up to this long after it began in an outage. Its wait then counts from its beginning. */
const NOTICED_WITHIN_MS = 60_000;

const isNotice = objectWith({
  activity: isText,
  subject: optional(isText),
  scheduledAt: wholeNumber(0),
  // The code becomes a search attribute, which is never encrypted and has a limited size.
  cause: optional(
    objectWith({ code: (code) => isText(code) && /^[a-z][a-z\d-]{0,63}$/.test(code as string), message: isText }),
  ),
});

/** Until `work` ends, a cause that its activity signals is shown for the step. */
export function showingWaits<T>(
  state: State,
  { step, subject, activity = step }: Pick<StepReport, 'step' | 'subject'> & { activity?: string },
  work: (showCause: ShowCause) => Promise<T>,
): Promise<T> {
  const task: TaskUnderWay = { step, subject, activity, beganAt: Date.now() };
  const result = work((cause) => setCause(state, task, cause));
  if (state.underWay.push(task) === 1)
    setHandler(waitingSignal, (notice) => onNotice(state, notice), { description: "For the worker's steps only" });
  const end = (): void => {
    setCause(state, task, undefined);
    state.underWay = state.underWay.filter((other) => other !== task);
    // The Temporal UI offers operators every signal that has a handler.
    if (state.underWay.length === 0) setHandler(waitingSignal, undefined);
  };
  // The caller gets the same promise, since one more link could change the order in which parallel tasks replay.
  result.then(end, end);
  return result;
}

/** The run id cannot tell a notice that a Reset has reapplied, because it differs when the new run replays. The time can. */
function onNotice(state: State, notice: WaitNotice): void {
  if (!isNotice(notice) || notice.scheduledAt > Date.now()) return;
  const task = state.underWay.find(
    ({ activity, subject, beganAt }) =>
      activity === notice.activity && subject === (notice.subject ?? subject) && beganAt <= notice.scheduledAt,
  );
  if (task) setCause(state, task, notice.cause);
}

function setCause(state: State, task: TaskUnderWay, cause: WaitNotice['cause']): void {
  // A worker of 0.1.0 has ignored the signal, so its history has no command for it.
  if (cause?.code === task.waiting?.code || !patched('show-waiting')) return;
  const { step, subject, waiting } = task;
  const isEarly = Date.now() - task.beganAt <= NOTICED_WITHIN_MS;
  const since = waiting?.since ?? new Date(isEarly ? task.beganAt : Date.now()).toISOString();
  task.waiting = cause && { step, subject, code: cause.code, message: shortened(cause.message), since };
  if (task.waiting) log.warn('Submission is waiting', { waiting: task.waiting });
  showWaiting(state);
}
