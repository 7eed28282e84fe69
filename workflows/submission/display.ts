import {
  log,
  metricMeter,
  setCurrentDetails,
  upsertMemo,
  upsertSearchAttributes,
  workflowInfo,
} from '@temporalio/workflow';
import { PROBLEM_MEMO, SEARCH_ATTRIBUTES } from '../../contract/names';
import type { Problem, Report } from '../../contract/report';
import { escapeMarkdown } from '../markdown';
import { refusalReason, reportOf, type State } from './state';

const PROBLEMS_SHOWN = 10;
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
  const { form, mode, status, errors } = reportOf(state);
  const blockedStep = status === 'blocked' ? errors[0]?.step : undefined;
  const wasBlocked = workflowInfo().typedSearchAttributes.get(SEARCH_ATTRIBUTES.blockedStep) !== undefined;
  upsertSearchAttributes([
    { key: SEARCH_ATTRIBUTES.status, value: status },
    ...(form ? [{ key: SEARCH_ATTRIBUTES.form, value: [...form].slice(0, FORM_ATTRIBUTE_LENGTH).join('') }] : []),
    ...(mode ? [{ key: SEARCH_ATTRIBUTES.mode, value: mode }] : []),
    ...(blockedStep || wasBlocked ? [{ key: SEARCH_ATTRIBUTES.blockedStep, value: blockedStep ?? null }] : []),
  ]);
  if (errors[0] || workflowInfo().memo?.[PROBLEM_MEMO]) upsertMemo({ [PROBLEM_MEMO]: errors[0]?.message ?? null });
  if (status === 'running') return;

  metricMeter.createCounter('pilcrow_submissions', undefined, 'Submissions that reached a status').add(1, { status });
  log[errors.length > 0 ? 'warn' : 'info'](`Submission ${status}`, { form, sordId: state.sord?.id, errors });
}

export function showWarnings(warnings: Problem[]): void {
  for (const warning of warnings) {
    metricMeter.createCounter('pilcrow_warnings', undefined, 'Warnings of submissions').add(1, { code: warning.code });
    log.warn('Submission has a warning', { warning });
  }
}

function detailsOf(state: State): string {
  const report = reportOf(state);
  const { sord, errors, warnings, lastCommand } = report;
  return [
    headline(report),
    sord && `In ELO: ${escapeMarkdown(sord.path)} (id ${sord.id})`,
    list('Errors', errors),
    report.status === 'blocked' && advice(state),
    lastCommand?.reason && `The last \`${lastCommand.command}\` was refused: ${escapeMarkdown(lastCommand.reason)}`,
    list('Warnings', warnings),
  ]
    .filter(Boolean)
    .join('\n\n');
}

function headline({ status, steps, errors, form }: Report): string {
  const step = status === 'running' ? steps.find((candidate) => candidate.status === 'pending')?.step : errors[0]?.step;
  return `**${status}**${step ? ` at **${escapeMarkdown(step)}**` : ''}${form ? `, form ${escapeMarkdown(form)}` : ''}`;
}

function advice(state: State): string {
  const canSkip = !refusalReason('skip', state);
  return `Mend the cause, then send the signal \`retry\`. Or send ${canSkip ? '`skip` to go on without the step, or ' : ''}\`abandon\` to give up.`;
}

function list(title: string, problems: Problem[]): string | undefined {
  if (problems.length === 0) return undefined;
  const lines = problems
    .slice(0, PROBLEMS_SHOWN)
    .map(({ step, subject, message }) => `- ${escapeMarkdown(`${step}${subject ? ` (${subject})` : ''}: ${message}`)}`);
  const more = problems.length > PROBLEMS_SHOWN ? [`- and ${problems.length - PROBLEMS_SHOWN} more`] : [];
  return [`${title}:`, '', ...lines, ...more].join('\n');
}
