import { activityInfo } from '@temporalio/activity';
import { changedSignal } from '../../contract/messages';
import { NOTIFICATION_WORKFLOW, singletonIdOf } from '../../contract/names';
import type { Dependencies } from '../dependencies';

/** A section is named after its source. */
export async function hasAudience({ config, store }: Dependencies, section: string): Promise<boolean> {
  const { application, sections } = config();
  return application.push.enabled && sections.has(section) && (await store.subscriptions.hasAny(section));
}

/** The signal only says that there is something in the store, so sending it twice announces nothing twice. */
export async function wakeNotification({ config, store, temporal }: Dependencies, section: string): Promise<void> {
  if (!(await store.changes.hasUncollected(section))) return;
  const { taskQueue } = activityInfo();
  await temporal.workflow.signalWithStart(NOTIFICATION_WORKFLOW, {
    workflowId: singletonIdOf(NOTIFICATION_WORKFLOW, taskQueue, section),
    taskQueue,
    args: [{ section }],
    signal: changedSignal,
    signalArgs: [config().application.push.delayMs],
  });
}
