// Which submissions a bulk command leaves alone. The list lags and a prompt can stand for an hour, so each is judged
// by its report at the moment of the command.
import type { ListFilter, Report, Summary } from '../../client';
import { mayStartSecondWorkflow, WORKFLOW_UNCONFIRMED } from '../../contract/group-retry';
import { ABANDONED, mainProblemOf } from '../../contract/overview';
import type { Command } from '../../contract/report';

export interface Order {
  command: Command;
  filter: Omit<ListFilter, 'limit'>;
}

export function isAbandoned({ errors }: Report): boolean {
  return errors.some(({ code }) => code === ABANDONED);
}

/** Someone has given it up, and has perhaps submitted its content again. */
export function sparesAbandoned({ command, filter }: Order): boolean {
  return command === 'retry' && filter.code !== ABANDONED;
}

export function reasonToLeaveAlone(order: Order, listed: Summary, report: Report): string | undefined {
  if (sparesAbandoned(order) && isAbandoned(report)) return 'It has been abandoned.';
  return changeSince(order, listed, report) ?? doubtAboutWorkflow(order, report);
}

function changeSince({ command, filter }: Order, listed: Summary, report: Report): string | undefined {
  if (report.status !== listed.status) return `It is no longer ${listed.status}.`;
  // A retry suits any cause that the filter allows. To skip or abandon is a decision about the cause that was listed.
  const { step, code } = command === 'retry' ? filter : listed;
  const now = mainProblemOf(report);
  if (!now || (now.step === (step ?? now.step) && now.code === (code ?? now.code))) return undefined;
  return `Its cause is now ${now.code} in ${now.step}.`;
}

/** Only a filter that names the doubt overrides it. Any step can be skipped, so that code alone does not. */
function doubtAboutWorkflow({ command, filter }: Order, { errors, warnings }: Report): string | undefined {
  const doubt = [...errors, ...warnings].find(mayStartSecondWorkflow);
  if (command !== 'retry' || !doubt) return undefined;
  if (doubt.code === filter.code && (doubt.code === WORKFLOW_UNCONFIRMED || doubt.step === filter.step))
    return undefined;
  return `A retry starts its ELO workflow, which may exist already (${doubt.code}). Look in ELO, then retry it by its id.`;
}
