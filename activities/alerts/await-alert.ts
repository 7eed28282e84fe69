import { isDeepStrictEqual } from 'node:util';
import { ApplicationFailure, activityInfo } from '@temporalio/activity';
import { ApplicationFailureCategory } from '@temporalio/common';
import { readOverview } from '../../adapters/temporal/overview';
import { pauseAfter } from '../../adapters/temporal/pacing';
import { type Alert, type AlertState, mainQueueOfAlerts } from '../../contract/alerts';
import type { Dependencies } from '../dependencies';
import { temporalClock } from '../temporal-clock';
import { causesOf, keyOf } from './causes';
import { decide, nextCheckIn, type Outcome, quietCauses } from './decide';
import { messageOf } from './message';
import { readOutcomes } from './outcomes';
import { readSavedState, saveState } from './saved-state';
import { requireWebhook } from './webhook-url';

const DEADLINE_MS = 120_000;

/** One attempt is one check. Without news it fails, as benign, and names the time of the next. */
export async function awaitAlert(dependencies: Dependencies, carried: AlertState): Promise<Alert> {
  const { config, store, temporal } = dependencies;
  await requireWebhook(dependencies);
  const taskQueue = mainQueueOfAlerts(activityInfo().taskQueue);
  const clock = temporalClock(temporal);
  const saved = await readSavedState(store);
  const before = saved && saved.revision >= carried.revision ? saved : carried;

  const startedAt = clock();
  const observation = await temporal.withDeadline(Date.now() + DEADLINE_MS, async () => {
    const causes = causesOf(await readOverview(temporal, taskQueue));
    const seen = { causes, now: Math.floor(clock()), delayMs: config().alerts.delayMs };
    const outcomes = new Map<string, Outcome[]>();
    for (const cause of quietCauses(before, seen)) outcomes.set(keyOf(cause), await readOutcomes(temporal, cause.ids));
    return { ...seen, outcomes };
  });

  const { news, state } = decide(before, observation);
  if (news.length > 0) {
    const { timeZone } = config().application;
    const sender = { namespace: temporal.options.namespace, taskQueue, timeZone, now: observation.now };
    return { message: messageOf(news, sender), state };
  }
  if (!isDeepStrictEqual(state, saved)) await saveState(store, state);
  throw ApplicationFailure.create({
    type: 'nothing-new',
    message: 'There is nothing new to tell.',
    category: ApplicationFailureCategory.BENIGN,
    nextRetryDelay: pauseAfter(clock() - startedAt, nextCheckIn(observation)),
  });
}
