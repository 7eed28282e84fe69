import type { Problem, Report, Retrying, StepReport } from '../contract/report';

const MARKS: Record<StepReport['status'], string> = { done: '✓', skipped: '-', warning: '!', error: '✗', pending: '·' };

export function stepLine({ step, subject, status, dropped }: StepReport): string {
  if (dropped?.length) return `  ${MARKS[status]} ${step}, whose mask has no line for ${dropped.join(', ')}`;
  return `  ${MARKS[status]} ${labelOf(step, subject)}${status === 'done' ? '' : ` [${status}]`}`;
}

export function retryingLine({ step, attempt, message }: Retrying): string {
  return `  ↻ ${step} is being retried (attempt ${attempt}): ${message}`;
}

function problemLines(kind: 'Warning' | 'Error', problems: Problem[]): string[] {
  return problems.map(({ step, subject, message }) => `${kind} in ${labelOf(step, subject)}: ${message}`);
}

export function reportText(report: Report, { withSteps = true } = {}): string {
  const { id, form, status, sord, steps, retrying = [], warnings, errors, message } = report;
  return [
    `${id} (${form}): ${status}`,
    ...(withSteps ? steps.map(stepLine) : []),
    ...retrying.map(retryingLine),
    ...(sord ? [`In ELO: ${sord.path} (id ${sord.id}, ${sord.guid})`] : []),
    ...problemLines('Warning', warnings),
    ...problemLines('Error', errors),
    ...(status === 'blocked'
      ? ['It waits for an operator: mend the cause, then run "pilcrow retry" with its id.']
      : []),
    ...(message ? [message] : []),
  ].join('\n');
}

function labelOf(step: string, subject: string | undefined): string {
  return subject ? `${step} (${subject})` : step;
}
