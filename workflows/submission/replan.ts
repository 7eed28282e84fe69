import type { Plan, Task, WriteStep } from '../../contract/plan';
import { isOutstanding } from '../../contract/report';
import { SKIPPED_BY_OPERATOR } from '../../contract/resumption';
import type { Submission } from '../../contract/submission';
import { pendingRecord, recordResult, type StepRecord } from './records';
import type { State } from './state';
import { STEP_POLICY, WRITE_STEPS } from './steps';

/** Takes in what `validate` returned. Finished work stays finished, and the plan decides the rest. */
export function applyPlan(state: State, plan: Plan): void {
  recordResult(state.validation, { warnings: plan.warnings });
  // Progress counts only if the object that it was made on exists, and only if it rests on the same ORIGIN_ values.
  const progress = plan.origin?.isFresh ? state.records.filter(isSkippedByOperator) : state.records;
  const hasNewKey = plan.corrections && state.sord && state.sord.guid !== plan.sord?.guid;
  state.records = replan(plan.sord && !hasNewKey ? progress : [], plan);
  state.sord = plan.sord;
  state.corrections = plan.corrections;
  state.route ??= plan.route;
}

function replan(records: StepRecord[], plan: Plan): StepRecord[] {
  const firstOpen = records.findIndex(isOutstanding);
  // A step that had nothing to do can still be given work, as long as the run has not passed it.
  const known = records.filter((record, index) => !hadNoWork(record) || firstOpen < 0 || index < firstOpen);
  // A planned step that this code does not know stays pending, which keeps the run from ending as filed.
  const steps = new Set([...WRITE_STEPS, ...(Object.keys(plan.tasks) as WriteStep[])]);
  const replanned = [...steps].flatMap((step) => {
    const tasks = plan.tasks[step];
    return tasks ? replanStep(step, tasks, known) : [];
  });

  const changesObject = replanned.some(({ step, task }) => task && STEP_POLICY[step]?.onFailure === 'error');
  return replanned.map((record) => {
    const task = plan.tasks.reindex?.find(({ subject }) => subject === record.subject);
    return changesObject && record.step === 'reindex' && task ? pendingRecord(record, task) : record;
  });
}

function replanStep(step: WriteStep, tasks: Task[], known: StepRecord[]): StepRecord[] {
  const records = known.filter((record) => record.step === step);
  const planned = tasks.map((task) => {
    const record = records.find(({ subject }) => subject === task.subject);
    const reopened = correctedSince(record, task);
    if (record && !reopened && covers(record, task)) return record;
    return pendingRecord({ ...record, step, subject: task.subject, ...reopened }, task);
  });
  const isUnplanned = (record: StepRecord): boolean => !tasks.some(({ subject }) => subject === record.subject);
  const finishedBefore = records.filter(
    (record) => !isOutstanding(record) && !hadNoWork(record) && isUnplanned(record),
  );
  const all = [...finishedBefore, ...planned];
  return all.length > 0 ? all : [{ ...pendingRecord({ step }), status: 'skipped' }];
}

/** The keys that have been corrected since the step last ran are no longer written. Nothing if there are none. */
function correctedSince(record: StepRecord | undefined, { corrected = [] }: Task): Partial<StepRecord> | undefined {
  const changes = corrected.filter(({ by }) => by > (record?.correction ?? 0));
  if (changes.length === 0) return undefined;
  return {
    written: record?.written?.filter((key) => !changes.some((change) => change.key === key)),
    correction: Math.max(...changes.map(({ by }) => by)),
  };
}

/** A corrected configuration may have given a finished step more keys to write. */
function covers(record: StepRecord, { keys = [] }: Task): boolean {
  return isSkippedByOperator(record) || (!isOutstanding(record) && keys.every((key) => record.written?.includes(key)));
}

function hadNoWork(record: StepRecord): boolean {
  return record.status === 'skipped' && !isSkippedByOperator(record);
}

function isSkippedByOperator({ warnings }: StepRecord): boolean {
  return warnings.some(({ code }) => code === SKIPPED_BY_OPERATOR);
}

/** The blobs that no retry can need. */
export function filedBlobs({ attachments = [] }: Submission, plan: Plan, records: StepRecord[]): string[] {
  const tasks = Object.entries<Task[]>(plan.tasks).flatMap(([step, list]) => list.map((task) => ({ step, ...task })));
  const keys = new Set([...attachments.map(({ key }) => key), ...tasks.flatMap(({ blob }) => blob ?? [])]);
  for (const { step, subject, blob } of tasks) {
    const record = records.find((candidate) => candidate.step === step && candidate.subject === subject);
    if (blob && record?.status !== 'done') keys.delete(blob);
  }
  return [...keys];
}
