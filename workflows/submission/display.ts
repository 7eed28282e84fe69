import type { SearchAttributeUpdatePair } from '@temporalio/common';
import {
  log,
  metricMeter,
  patched,
  setCurrentDetails,
  upsertMemo,
  upsertSearchAttributes,
  workflowInfo,
} from '@temporalio/workflow';
import { CAUSE_ATTRIBUTES, PROBLEM_MEMO, SEARCH_ATTRIBUTES } from '../../contract/names';
import { attentionOf, CAUSE_MEMO, type Cause, causeOf } from '../../contract/overview';
import type { Problem, Report } from '../../contract/report';
import { detailsOf } from './details';
import { reportOf, type State } from './state';

/** Far below the 2,048 bytes at which a search attribute would fail the workflow. */
const FORM_ATTRIBUTE_LENGTH = 255;

/** Call after every change. Current details cost nothing: they are no event in the history. */
export function showProgress(state: State): void {
  state.revision++;
  setCurrentDetails(detailsOf(state));
}

/** Call when the status changes, so that lists and filters know it. */
export function showStatus(state: State): void {
  showProgress(state);
  const report = reportOf(state);
  const { form, mode, status, errors } = report;
  const cause = currentCause(state, report);
  const blockedStep = status === 'blocked' ? errors[0]?.step : undefined;
  const wasBlocked = workflowInfo().typedSearchAttributes.get(SEARCH_ATTRIBUTES.blockedStep) !== undefined;
  upsertSearchAttributes([
    { key: SEARCH_ATTRIBUTES.status, value: status },
    ...(form ? [{ key: SEARCH_ATTRIBUTES.form, value: [...form].slice(0, FORM_ATTRIBUTE_LENGTH).join('') }] : []),
    ...(mode ? [{ key: SEARCH_ATTRIBUTES.mode, value: mode }] : []),
    ...(blockedStep || wasBlocked ? [{ key: SEARCH_ATTRIBUTES.blockedStep, value: blockedStep ?? null }] : []),
    ...causeAttributes(state, cause),
  ]);
  const { memo = {} } = workflowInfo();
  // 0.1.0 kept no memo for a warning.
  if (errors[0] || memo[PROBLEM_MEMO] || ((cause || memo[CAUSE_MEMO]) && patched('cause-in-memo')))
    upsertMemo({ [PROBLEM_MEMO]: errors[0]?.message ?? null, [CAUSE_MEMO]: cause ?? null });
  if (status === 'running') return;

  metricMeter.createCounter('pilcrow_submissions', undefined, 'Submissions that reached a status').add(1, { status });
  log[errors.length > 0 ? 'warn' : 'info'](`Submission ${status}`, { form, sordId: state.sord?.id, errors });
}

/** Call when a running submission begins or ends to wait, or its cause changes. */
export function showWaiting(state: State): void {
  showProgress(state);
  const cause = currentCause(state, reportOf(state));
  const shown = workflowInfo().memo?.[CAUSE_MEMO] as Cause | undefined;
  // Twenty uploads that wait side by side are one cause.
  if (cause?.step === shown?.step && cause?.code === shown?.code) return;
  const attributes = causeAttributes(state, cause);
  if (attributes.length > 0) upsertSearchAttributes(attributes);
  upsertMemo({ [CAUSE_MEMO]: cause ?? null });
}

function currentCause({ settings }: State, report: Report): Cause | undefined {
  const cause = causeOf(report, report.waiting?.since ?? new Date().toISOString());
  if (cause?.status !== 'blocked' || !settings) return cause;
  return { ...cause, expiresAt: new Date(Date.now() + settings.holdForMs).toISOString() };
}

/** Setting an attribute that is not registered would fail the workflow task for ever. */
function causeAttributes({ settings }: State, cause: Cause | undefined): SearchAttributeUpdatePair[] {
  const areSet = workflowInfo().typedSearchAttributes.get(CAUSE_ATTRIBUTES.code) !== undefined;
  if (!areSet && !(cause && settings?.hasCauseAttributes)) return [];
  return [
    { key: CAUSE_ATTRIBUTES.attention, value: (cause && attentionOf(cause)) ?? null },
    { key: CAUSE_ATTRIBUTES.step, value: cause?.step ?? null },
    { key: CAUSE_ATTRIBUTES.code, value: cause?.code ?? null },
  ];
}

export function showWarnings(warnings: Problem[]): void {
  for (const warning of warnings) {
    metricMeter.createCounter('pilcrow_warnings', undefined, 'Warnings of submissions').add(1, { code: warning.code });
    log.warn('Submission has a warning', { warning });
  }
}
