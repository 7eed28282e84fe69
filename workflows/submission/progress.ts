import type { Plan, Task, WriteStep } from '../../contract/plan';
import { isOutstanding, type Problem, type StepName, type StepReport } from '../../contract/report';
import { SKIPPED_BY_OPERATOR } from '../../contract/resumption';
import { STEP_POLICY } from './policy';

/** One line of the report, with the problems that belong to it and go when it is tried again. */
export interface StepRecord extends StepReport {
  warnings: Problem[];
  errors: Problem[];
  /** What is to be done, while it is pending. */
  task?: Task;
}

export function pendingRecord({ step, subject, written }: Omit<StepReport, 'status'>, task?: Task): StepRecord {
  return { step, subject, written, status: 'pending', warnings: [], errors: [], task };
}

/** Lays a new plan over what has been done: finished work stays finished, and the plan decides the rest. */
export function replan(records: StepRecord[], plan: Plan): StepRecord[] {
  const frontier = records.findIndex(isOutstanding);
  // A step that had nothing to do is not behind us until the run has passed it.
  const known = records.filter((record, index) => !isIdle(record) || frontier < 0 || index < frontier);
  const steps = (Object.keys(STEP_POLICY) as WriteStep[]).filter((step) => plan.tasks[step]);
  const replanned = steps.flatMap((step) =>
    replanStep(
      step,
      plan.tasks[step] ?? [],
      known.filter((record) => record.step === step),
    ),
  );

  const changesObject = replanned.some(({ step, task }) => task && STEP_POLICY[step].onFailure === 'error');
  return replanned.map((record) => {
    const task = plan.tasks.reindex?.find(({ subject }) => subject === record.subject);
    return changesObject && record.step === 'reindex' && task ? pendingRecord(record, task) : record;
  });
}

function replanStep(step: WriteStep, tasks: Task[], records: StepRecord[]): StepRecord[] {
  const planned = tasks.map((task) => {
    const record = records.find(({ subject }) => subject === task.subject);
    return record && covers(record, task) ? record : pendingRecord({ ...record, step, subject: task.subject }, task);
  });
  const isUnplanned = (record: StepRecord): boolean => !tasks.some(({ subject }) => subject === record.subject);
  const finishedBefore = records.filter((record) => !isOutstanding(record) && !isIdle(record) && isUnplanned(record));
  const all = [...finishedBefore, ...planned];
  return all.length > 0 ? all : [{ ...pendingRecord({ step }), status: 'skipped' }];
}

/** A corrected configuration may have given a finished step more keys to write. */
function covers(record: StepRecord, { keys = [] }: Task): boolean {
  return isSkippedByOperator(record) || (!isOutstanding(record) && keys.every((key) => record.written?.includes(key)));
}

function isIdle(record: StepRecord): boolean {
  return record.status === 'skipped' && !isSkippedByOperator(record);
}

function isSkippedByOperator({ warnings }: StepRecord): boolean {
  return warnings.some(({ code }) => code === SKIPPED_BY_OPERATOR);
}

/** A problem without a subject of its own is about the record's file, map or source. */
export function problemsOf(
  { step, subject }: { step: StepName; subject?: string },
  findings: Omit<Problem, 'step'>[],
): Problem[] {
  return findings.map((finding) => ({
    step,
    code: finding.code,
    message: finding.message,
    subject: finding.subject ?? subject,
  }));
}
