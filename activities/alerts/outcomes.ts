import type { Client } from '@temporalio/client';
import { UndecryptableError } from '../../adapters/temporal/encryption';
import { withCauseFromHistory } from '../../adapters/temporal/history-causes';
import { findRun } from '../../adapters/temporal/run-search';
import { summaryOf } from '../../adapters/temporal/summary';
import { SUBMISSION_WORKFLOW, workflowIdOf } from '../../contract/names';
import { attentionOf, type Summary } from '../../contract/overview';
import { isFiled } from '../../contract/report';
import { keyOf } from './causes';
import type { Outcome } from './decide';

const AT_ONCE = 16;

/** Asks each run itself, because the search index may lag. It stops at one that is running, which settles nothing yet. */
export async function readOutcomes(temporal: Client, ids: string[]): Promise<Outcome[]> {
  const outcomes: Outcome[] = [];
  while (outcomes.length < ids.length && !outcomes.some(({ fate }) => fate === 'running')) {
    const next = ids.slice(outcomes.length, outcomes.length + AT_ONCE);
    outcomes.push(...(await Promise.all(next.map((id) => readSummary(temporal, id).then(outcomeOf, unreadable)))));
  }
  return outcomes;
}

function unreadable(error: unknown): Outcome {
  if (error instanceof UndecryptableError) return { fate: 'unreadable' };
  throw error;
}

async function readSummary(temporal: Client, id: string): Promise<Summary | undefined> {
  // Another SDK may have chosen a workflow id without the prefix.
  const run = (await findRun(temporal, workflowIdOf(id))) ?? (await findRun(temporal, id));
  if (run?.type !== SUBMISSION_WORKFLOW) return undefined;
  const summary = summaryOf(run);
  return summary.status === 'running' ? summary : withCauseFromHistory(temporal, run, summary);
}

function outcomeOf(summary: Summary | undefined): Outcome {
  if (!summary) return { fate: 'unknown' };
  const { status, step = '', code = '' } = summary;
  const attention = attentionOf(summary);
  const heldBy = attention && keyOf({ status: attention, code, steps: [step] });
  if (status === 'failed') {
    if (code === 'abandoned') return { fate: 'abandoned' };
    return { fate: code === 'hold-expired' ? 'expired' : 'failed', heldBy };
  }
  if (attention) return { fate: attention, heldBy };
  if (status === 'rejected') return { fate: 'rejected' };
  return { fate: isFiled(status) ? 'filed' : 'running' };
}
