// `retry`, `skip` and `abandon` for every submission that matches a filter.
import type { Pilcrow, Summary } from '../../client';
import { ABANDONED } from '../../contract/overview';
import { EXIT, lines, note, oneLine, print, printJson, table } from '../output';
import { stopSignal } from '../servers';
import { exitCodeOfAll, type Outcome, toJson, toRow, totalsOf } from './outcomes';
import { type Order, sparesAbandoned } from './rules';
import { runBulk } from './run';
import { clearProgress, confirmAbandon, showProgress, someOf } from './terminal';

export interface BulkFlags {
  dryRun?: boolean;
  yes?: boolean;
  wait: boolean;
  json?: boolean;
}

export async function inBulk(pilcrow: Pilcrow, order: Order, { dryRun, yes, wait, json }: BulkFlags): Promise<number> {
  // Only this list is worked on, so a submission that blocks while the question stands is not hit.
  const listed = await select(pilcrow, order);
  const interruption = new AbortController();
  const { signal } = interruption;
  void stopSignal().then(() => interruption.abort());

  const mustAsk = order.command === 'abandon' && listed.length > 0 && !yes && !dryRun;
  if (mustAsk && !(await confirmAbandon(listed, signal))) {
    if (json) printJson([]);
    note('Nothing was abandoned.');
    return signal.aborted ? EXIT.interrupted : EXIT.notFiled;
  }

  const labels = { sending: dryRun ? 'Checking' : `Sending ${order.command}`, waiting: 'Waiting for the outcomes' };
  signal.addEventListener('abort', () => {
    clearProgress();
    note('Stopping. A command that was accepted goes on in Temporal.');
  });
  const outcomes = await runBulk(pilcrow, order, listed, {
    dryRun,
    wait,
    signal,
    onProgress: (phase, done, total) => showProgress(labels[phase], done, total),
  });
  clearProgress();
  showOutcomes(outcomes, json);
  if (dryRun) note('This was a dry run: nothing was changed.');
  return signal.aborted ? EXIT.interrupted : exitCodeOfAll(order.command, outcomes, dryRun);
}

async function select(pilcrow: Pilcrow, order: Order): Promise<Summary[]> {
  const matches = await pilcrow.list(order.filter);
  const isSpared = ({ code }: Summary): boolean => sparesAbandoned(order) && code === ABANDONED;
  const listed = matches.filter((summary) => !isSpared(summary));
  const spared = matches.filter(isSpared).map(({ id }) => id);
  note(`${listed.length} ${listed.length === 1 ? 'submission matches' : 'submissions match'}.`);
  if (spared.length > 0)
    note(oneLine(`Left alone, because abandoned: ${someOf(spared)}. Only --code ${ABANDONED} retries such in bulk.`));
  return listed;
}

function showOutcomes(outcomes: Outcome[], json: boolean | undefined): void {
  if (json) {
    printJson(outcomes.map(toJson));
    const troubled = outcomes.filter(({ result, reason }) => reason !== undefined && result !== 'not-tried');
    if (troubled.length > 0) note(lines(troubled.map(({ listed, reason }) => `${listed.id}: ${reason}`)));
  } else if (outcomes.length > 0) {
    print(table(outcomes.map(toRow)));
  }
  if (outcomes.length > 0) note(`Of ${outcomes.length}, ${totalsOf(outcomes)}.`);
}
