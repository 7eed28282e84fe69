// What the overview, alerts and bulk commands agree on about retrying a whole group.
import type { Group } from './overview';
import { SKIPPED_BY_OPERATOR } from './resumption';

export const WORKFLOW_UNCONFIRMED = 'elo-workflow-unconfirmed';
export const LOOK_IN_ELO_FIRST = 'Look in ELO first, since its workflow may exist already. If it does not:';

/** A retry tells the step that an operator has looked into ELO and found no workflow. */
export function mayStartSecondWorkflow({ step, code }: Pick<Group, 'step' | 'code'>): boolean {
  return code === WORKFLOW_UNCONFIRMED || (code === SKIPPED_BY_OPERATOR && step === 'startEloWorkflow');
}

/** The flags that select a blocked or incomplete group and no other. `quote` makes a code or step safe to show. */
export function selectionOf(
  { status, step, code }: Pick<Group, 'status' | 'step' | 'code'>,
  quote: (word: string) => string,
): string {
  return `${status === 'blocked' ? '--status blocked' : '--incomplete'} --code ${quote(code)} --step ${quote(step)}`;
}
