import { correctionLines } from '../contract/correction-text';
import { isIncomplete } from '../contract/overview';
import { remedyOf } from '../contract/remedies';
import type { Problem, Report, Retrying, StepReport } from '../contract/report';
import { lines } from './output';

const MARKS: Record<StepReport['status'], string> = { done: '✓', skipped: '-', warning: '!', error: '✗', pending: '·' };

const ADVICE_IF_BLOCKED = [
  'It is not lost, so do not submit it again under a new id. It waits for an operator.',
  'Mend the cause, then run "pilcrow retry ID", or correct a value with "pilcrow retry ID --set FIELD=VALUE".',
  'In the Temporal UI, send the Update "retry", for a correction with {"fields": {"NAME": "value"}}.',
];

export function stepLine({ step, subject, status, dropped }: StepReport): string {
  if (dropped?.length) return `  ${MARKS[status]} ${step}, whose mask has no line for ${dropped.join(', ')}`;
  return `  ${MARKS[status]} ${labelOf(step, subject)}${status === 'done' ? '' : ` [${status}]`}`;
}

export function retryingLine({ step, attempt, code, message }: Retrying): string {
  return `  ↻ ${step} is being retried (attempt ${attempt}): ${message} (${code})`;
}

function problemLines(kind: 'Waiting' | 'Warning' | 'Error', problems: Problem[]): string[] {
  return problems.map(
    ({ step, subject, code, message }) => `${kind} in ${labelOf(step, subject)}: ${message} (${code})`,
  );
}

export function reportText(report: Report, { withSteps = true } = {}): string {
  const { id, form, status, sord, steps, retrying = [], waiting, warnings, errors, message } = report;
  const remedy = remedyOf(report);
  const state = waiting ? ` (waiting since ${toSeconds(waiting.since)})` : isIncomplete(report) ? ' (incomplete)' : '';
  return lines([
    `${id} (${form}): ${status}${state}`,
    ...(withSteps ? steps.map(stepLine) : []),
    ...retrying.map(retryingLine),
    ...(sord ? [`In ELO: ${sord.path} (id ${sord.id}, ${sord.guid})`] : []),
    ...correctionLines(report.corrections).map((line) => `Corrected at ${line}`),
    ...problemLines('Warning', warnings),
    ...problemLines('Error', errors),
    ...problemLines('Waiting', waiting ? [waiting] : []),
    ...(remedy ? [`Remedy: ${remedy}`] : []),
    ...(status === 'blocked' ? ADVICE_IF_BLOCKED : []),
    ...(message ? [message] : []),
  ]);
}

export function toSeconds(isoTime: string): string {
  return isoTime.replace(/\.\d+Z$/, 'Z');
}

function labelOf(step: string, subject: string | undefined): string {
  return subject ? `${step} (${subject})` : step;
}
