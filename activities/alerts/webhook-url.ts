import { ApplicationFailure } from '@temporalio/activity';
import { WEBHOOK_REMOVED } from '../../contract/alerts';
import type { Dependencies } from '../dependencies';
import { leaveToOtherWorkers, NotConfiguredError, WEBHOOK_PART } from '../rolling-deployment';
import { temporalClock } from '../temporal-clock';
import { saveState } from './saved-state';

/** Each attempt reads the URL from the configuration, so it is in no history, and a corrected one takes effect at once. */
export async function requireWebhook(dependencies: Dependencies): Promise<string> {
  const { config, store, temporal } = dependencies;
  try {
    return await leaveToOtherWorkers(dependencies, async () => {
      const { webhook } = config().alerts;
      if (webhook) return webhook;
      throw new NotConfiguredError(WEBHOOK_PART, WEBHOOK_REMOVED, 'No worker has alerts.webhook any more.');
    });
  } catch (error) {
    // A webhook that is added later is told of everything that stands then.
    if (error instanceof ApplicationFailure && error.type === WEBHOOK_REMOVED)
      await saveState(store, { revision: Math.floor(temporalClock(temporal)()), causes: [] });
    throw error;
  }
}
