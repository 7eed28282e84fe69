import type { Correction } from '../../contract/corrections';
import type { Route, RunSettings } from '../../contract/plan';
import type { Finding, StepName } from '../../contract/report';
import {
  type Command,
  type CommandResult,
  isOutstanding,
  type Problem,
  type Report,
  type SordRef,
  type Status,
  type Waiting,
} from '../../contract/report';
import { type Resumption, resumptionOf, routeOf, SKIPPED_BY_OPERATOR } from '../../contract/resumption';
import { pendingRecord, problemsOf, recordFailure, type StepRecord } from './records';
import { STEP_POLICY } from './steps';

/** Each plan adds the submission to the history once more. */
const MAX_REPLANS = 10;

export type Ending = 'filed' | 'rejected' | 'failed';

/** Everything that a run knows, from which the Report derives. Nothing in this file calls Temporal. */
export interface State {
  id: string;
  form: string;
  status: Status;
  route?: Route;
  submittedAt: string;
  sord?: SordRef;
  /** Set only for the step right after `createFolder`. */
  createdWithMask?: number;
  wasBlocked?: boolean;
  /** How often a step has asked for a new plan since the last retry. */
  replans: number;
  validation: StepRecord;
  /** The steps after `validate`. */
  records: StepRecord[];
  /** Why a run failed, beside its steps' errors. */
  stopReason?: Problem;
  message?: string;
  revision: number;
  lastCommand?: CommandResult;
  corrections?: Correction[];
  settings?: RunSettings;
  underWay: TaskUnderWay[];
}

export interface TaskUnderWay {
  step: StepName;
  subject?: string;
  /** The step's own activity, or the one that reserves its object. */
  activity: string;
  beganAt: number;
  waiting?: Waiting;
}

export function initialState(start: Pick<State, 'id' | 'form' | 'submittedAt'>, resumption?: Resumption): State {
  const { sord, corrections, steps = [] } = resumption ?? {};
  return {
    ...start,
    status: 'running',
    route: resumption && routeOf(resumption),
    // A time in the future would outrank every later submission.
    submittedAt:
      resumption && Date.parse(resumption.submittedAt) < Date.parse(start.submittedAt)
        ? resumption.submittedAt
        : start.submittedAt,
    sord,
    wasBlocked: resumption && true,
    replans: 0,
    validation: pendingRecord({ step: 'validate' }),
    records: steps
      .filter(({ step }) => step !== 'validate')
      .map(({ warnings = [], ...step }) => ({
        ...pendingRecord(step),
        status: step.status === 'done' && warnings.length > 0 ? 'warning' : step.status,
        dropped: step.dropped,
        warnings,
      })),
    revision: resumption?.revision ?? 0,
    corrections,
    underWay: [],
  };
}

/** For a history that has grown too long: the next run goes on exactly like a retry in this one, skips included. */
export function rolloverOf(state: State): Resumption {
  const steps = state.records.map(
    ({ step, subject, written, correction, dropped, status, warnings }): Resumption['steps'][number] =>
      isOutstanding({ step, status })
        ? { step, subject, written, correction, status: 'pending' }
        : { step, subject, written, correction, dropped, status: status === 'warning' ? 'done' : status, warnings },
  );
  return { ...resumptionOf(reportOf(state)), steps };
}

export function allRecords({ validation, records }: State): StepRecord[] {
  return [validation, ...records];
}

export function failedRecords(state: State): StepRecord[] {
  return allRecords(state).filter(({ status }) => status === 'error');
}

/** Whether the step has work left, and neither an error nor the need for a plan holds it back. */
export function isDue(state: State, step: StepName): boolean {
  if (failedRecords(state).length > 0) return false;
  if (state.validation.status === 'pending') return step === 'validate';
  return state.records.some((record) => record.step === step && record.status === 'pending');
}

/** A step found other `ORIGIN_` values than the plan has, or a later correction. It stays pending, and `validate` is due again. */
export function recordOutdatedPlan(state: State, record: StepRecord, { message }: Finding): void {
  if (state.validation.status === 'pending') return;
  if (++state.replans <= MAX_REPLANS) state.validation = pendingRecord(state.validation);
  else
    recordFailure(record, [{ code: 'origin-changed', message: `${message} That has happened ${MAX_REPLANS} times.` }]);
}

/** Nothing if the command can be carried out now. */
export function refusalReason(command: Command, state: State): string | undefined {
  if (state.status !== 'blocked') return `The submission is ${state.status}, not blocked.`;
  const needed = failedRecords(state).find(({ step }) => STEP_POLICY[step].isNeeded);
  if (command === 'skip' && needed) return `The step ${needed.step} cannot be skipped, because later steps need it.`;
  return undefined;
}

/** A retry validates again, because the operator may have corrected the configuration. */
export function reopenFailed(state: State): void {
  state.replans = 0;
  state.validation = pendingRecord(state.validation);
  state.records = state.records.map((record) => (record.status === 'error' ? pendingRecord(record) : record));
}

/** Turns each error into a warning, and returns those warnings. */
export function skipFailed(state: State): Problem[] {
  return failedRecords(state).flatMap((record) => {
    const message = `An operator skipped the step after this error: ${record.errors[0]?.message}`;
    const warnings = problemsOf(record, [{ code: SKIPPED_BY_OPERATOR, message }]);
    Object.assign(record, { status: 'skipped', warnings, errors: [] });
    return warnings;
  });
}

/** Throws rather than call a run filed that has a step left. That fails the workflow task, so the run stays open. */
export function finalStatus(state: State, ending: Ending): Status {
  if (ending !== 'filed') return ending;
  const records = allRecords(state);
  const unfinished = records.find(isOutstanding);
  if (unfinished) throw new Error(`The submission cannot end as filed: the step ${unfinished.step} has not finished.`);
  return records.some(({ warnings }) => warnings.length > 0) ? 'filed-with-warnings' : 'filed';
}

export function reportOf(state: State): Report {
  const { id, form, status, sord, route, submittedAt, stopReason, message, revision, lastCommand, corrections } = state;
  const records = allRecords(state);
  return {
    id,
    form,
    status,
    sord,
    steps: records.map(({ warnings: _warnings, errors: _errors, task: _task, ...step }) => step),
    warnings: records.flatMap(({ warnings }) => warnings),
    errors: [...records.flatMap(({ errors }) => errors), ...(stopReason ? [stopReason] : [])],
    ...route,
    submittedAt,
    message,
    revision,
    lastCommand,
    corrections,
    waiting: state.underWay.find(({ waiting }) => waiting)?.waiting,
  };
}
