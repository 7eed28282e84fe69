// What became of each submission in a bulk command: as JSON, as text and as an exit code.
import type { Report, Summary } from '../../client';
import { ABANDONED, mainProblemOf } from '../../contract/overview';
import { type Command, isFiled } from '../../contract/report';
import { EXIT, exitCodeOf } from '../output';
import { isAbandoned } from './rules';

const RESULTS = {
  accepted: 'accepted',
  'dry-run': 'to be sent',
  refused: 'refused',
  'left-alone': 'left alone',
  error: 'error',
  'not-tried': 'not tried',
};

export interface Outcome {
  listed: Summary;
  /** What became of the command. The report says what became of the submission. */
  result: keyof typeof RESULTS;
  /** Why the command did not take effect, or why its outcome is not known. */
  reason?: string;
  /** The last one that could be read. */
  report?: Report;
  /** Temporal or a worker did not answer. */
  isUnanswered?: boolean;
}

/** A report with the member `bulk`. If none could be read, it has only what the list knew. */
export function toJson({ listed, report, result, reason }: Outcome): Report & { bulk: object } {
  const { id, form, status, startedAt: submittedAt } = listed;
  const known = report ?? { id, form, status, steps: [], warnings: [], errors: [], submittedAt, revision: 0 };
  return { ...known, bulk: { result, reason } };
}

export function toRow(outcome: Outcome): string[] {
  const { listed, report, result, reason } = outcome;
  const problem = report && mainProblemOf(report);
  const cause = problem ? `${problem.code} in ${problem.step}: ${problem.message}` : '';
  const detail = reason === undefined ? cause : `${RESULTS[result]}: ${reason}`;
  return [listed.id, statusOf(outcome), detail];
}

/** After an error, the last report may be out of date. */
function statusOf({ report, result, reason }: Outcome): string {
  const hasFailed = result === 'error' || (result === 'accepted' && reason !== undefined);
  return report && !hasFailed ? report.status : 'unknown';
}

/** Such as `accepted: 120 (118 filed, 2 blocked), error: 1`. */
export function totalsOf(outcomes: Outcome[]): string {
  const totals = Object.entries(RESULTS).flatMap(([result, label]) => {
    const statuses = outcomes.filter((outcome) => outcome.result === result).map(statusOf);
    const counts = [...new Set(statuses)].map((status) => `${statuses.filter((s) => s === status).length} ${status}`);
    const total = `${label}: ${statuses.length}${result === 'accepted' ? ` (${counts.join(', ')})` : ''}`;
    return statuses.length > 0 ? [total] : [];
  });
  return totals.join(', ');
}

export function exitCodeOfAll(command: Command, outcomes: Outcome[], dryRun: boolean | undefined): number {
  if (outcomes.some(({ isUnanswered }) => isUnanswered)) return EXIT.unreachable;
  const isFine = (outcome: Outcome): boolean => (dryRun ? outcome.result !== 'error' : isSuccess(command, outcome));
  return outcomes.every(isFine) ? EXIT.ok : EXIT.notFiled;
}

/** It is no failure that someone else was quicker to do the same, or has abandoned what was to be retried. */
function isSuccess(command: Command, { listed, result, reason, report }: Outcome): boolean {
  if (!report || result === 'error' || result === 'not-tried') return false;
  if (result === 'accepted') {
    return reason === undefined && (command === 'abandon' || exitCodeOf(report) === EXIT.ok);
  }
  if (command === 'abandon') return isAbandoned(report);
  if (isAbandoned(report)) return listed.code !== ABANDONED;
  // One that is left with its warnings, as it was listed, still needs an operator.
  return isFiled(report.status) && (result === 'refused' || report.status !== listed.status);
}
