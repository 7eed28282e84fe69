// The Markdown that the Temporal UI shows as a run's current details.
import { correctionLines } from '../../contract/correction-text';
import { isIncomplete, mainProblemOf } from '../../contract/overview';
import { remedyOf } from '../../contract/remedies';
import type { Problem, Report } from '../../contract/report';
import { escapeMarkdown } from '../markdown';
import { refusalReason, reportOf, type State } from './state';

const LINES_SHOWN = 10;

export function detailsOf(state: State): string {
  const report = reportOf(state);
  const { sord, errors, warnings, waiting, lastCommand } = report;
  const remedy = remedyOf(report);
  return [
    headline(report),
    sord && `In ELO: ${escapeMarkdown(sord.path)} (id ${sord.id})`,
    waiting && list(`Waiting since ${waiting.since.replace(/\.\d+Z$/, 'Z')}, and trying again by itself`, [waiting]),
    list('Errors', errors),
    remedy && `Remedy: ${escapeMarkdown(remedy)}`,
    report.status === 'blocked' && advice(state),
    lastCommand?.reason && `The last \`${lastCommand.command}\` was refused: ${escapeMarkdown(lastCommand.reason)}`,
    bullets('Corrections', correctionLines(report.corrections).reverse()),
    list('Warnings', warnings),
  ]
    .filter(Boolean)
    .join('\n\n');
}

function headline(report: Report): string {
  const { status, steps, form } = report;
  const problem = mainProblemOf(report);
  const step = problem?.step ?? (status === 'running' && steps.find((next) => next.status === 'pending')?.step);
  return [
    `**${status}**${isIncomplete(report) ? ', incomplete' : ''}${report.waiting ? ', waiting' : ''}`,
    step && ` at **${escapeMarkdown(step)}**`,
    problem && ` with **${escapeMarkdown(problem.code)}**`,
    form && `, form ${escapeMarkdown(form)}`,
  ]
    .filter(Boolean)
    .join('');
}

function advice(state: State): string {
  const skip = refusalReason('skip', state) ? '' : '`skip` to go on without the step, or ';
  return (
    'Mend the cause, then send the Update `retry`. To correct a value, give it `{"fields": {"NAME": "value"}}`, or run ' +
    `\`pilcrow retry ID --set FIELD=VALUE\`. Or send ${skip}\`abandon\` to give up.`
  );
}

function list(title: string, problems: Problem[]): string | undefined {
  return bullets(
    title,
    problems.map(
      ({ step, subject, code, message }) => `${step}${subject ? ` (${subject})` : ''}: ${message} (${code})`,
    ),
  );
}

function bullets(title: string, texts: string[]): string | undefined {
  if (texts.length === 0) return undefined;
  const lines = texts.slice(0, LINES_SHOWN).map((text) => `- ${escapeMarkdown(text)}`);
  const more = texts.length > LINES_SHOWN ? [`- and ${texts.length - LINES_SHOWN} more`] : [];
  return [`${title}:`, '', ...lines, ...more].join('\n');
}
