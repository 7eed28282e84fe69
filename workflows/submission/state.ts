import { workflowInfo } from '@temporalio/workflow';
import { submissionIdOf } from '../../contract/names';
import type { Route } from '../../contract/plan';
import type { Problem, Report, SordRef, Status, Verdict } from '../../contract/report';
import type { Resumption } from '../../contract/resumption';
import { STEP_POLICY } from './policy';
import { pendingRecord, type StepRecord } from './progress';

/** Everything that a run knows, from which the Report derives. */
export interface State {
  id: string;
  form: string;
  status: Status;
  route?: Route;
  submittedAt: string;
  sord?: SordRef;
  createdWithMask?: number;
  validation: StepRecord;
  /** The steps after `validate`. */
  records: StepRecord[];
  /** Why a run failed, beside its steps' errors. */
  ending?: Problem;
  message?: string;
  revision: number;
  lastCommand?: Verdict;
}

export function initialState(form: string, resumption?: Resumption): State {
  const { workflowId, startTime } = workflowInfo();
  const { mode, connection, steps = [] } = resumption ?? {};
  return {
    id: submissionIdOf(workflowId),
    form,
    status: 'running',
    route: mode && connection ? { mode, connection } : undefined,
    submittedAt: resumption?.submittedAt ?? startTime.toISOString(),
    validation: pendingRecord({ step: 'validate' }),
    records: steps
      .filter(({ step }) => step !== 'validate')
      .map((step) => ({ ...pendingRecord(step), status: step.status })),
    revision: resumption?.revision ?? 0,
  };
}

export function allRecords({ validation, records }: State): StepRecord[] {
  return [validation, ...records];
}

export function failedRecords(state: State): StepRecord[] {
  return allRecords(state).filter(({ status }) => status === 'error');
}

/** The failed step that keeps an operator from skipping, because later ones need it. */
export function unskippableRecord(state: State): StepRecord | undefined {
  return failedRecords(state).find(({ step }) => STEP_POLICY[step].isNeeded);
}

export function reportOf(state: State): Report {
  const { id, form, status, sord, route, submittedAt, ending, message, revision, lastCommand } = state;
  const records = allRecords(state);
  return {
    id,
    form,
    status,
    sord,
    steps: records.map(({ warnings: _warnings, errors: _errors, task: _task, ...step }) => step),
    warnings: records.flatMap(({ warnings }) => warnings),
    errors: [...records.flatMap(({ errors }) => errors), ...(ending ? [ending] : [])],
    ...route,
    submittedAt,
    message,
    revision,
    lastCommand,
  };
}
