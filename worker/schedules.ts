import {
  type Client,
  ScheduleAlreadyRunning,
  ScheduleNotFoundError,
  type ScheduleOptions,
  type ScheduleSpec,
} from '@temporalio/client';
import type { Store } from '../adapters/store';
import type { Config, Source } from '../config';
import { scheduleZoneOf } from '../config/schedule-zone';
import { REINDEX_WORKFLOW, singletonIdOf } from '../contract/names';

export interface Scheduling {
  temporal: Client;
  taskQueue: string;
  store: Pick<Store, 'entries'>;
}

/**
 * The requests that bring Temporal in step with the configuration, each by what a log calls it: the daily sweep, and a
 * Schedule and a first reading for each source that has a time. Each can be repeated, and none needs another.
 */
export function schedulingTasks(scheduling: Scheduling, config: Config): Map<string, () => Promise<void>> {
  const tasks = new Map<string, () => Promise<void>>();
  const daily: ScheduleSpec = { intervals: [{ every: '1 day' }], jitter: '1 hour' };
  tasks.set('The Schedule of the sweep', () => createOrUpdate(scheduling, 'sweep', 'daily', daily, []));
  for (const source of config.sources.values()) {
    const { id, runInterval, runDelayMs } = source;
    if (runInterval) {
      tasks.set(`The Schedule of the source "${id}"`, async () => {
        const isDelayed = runDelayMs && !(await scheduling.store.entries.isComplete(id));
        const startAt = isDelayed ? new Date(Date.now() + runDelayMs) : undefined;
        const spec = { ...specOf(runInterval, config.application.timeZone), startAt };
        await createOrUpdate(scheduling, REINDEX_WORKFLOW, id, spec, [{ source: id, isScheduled: true }]);
      });
    }
    if (runDelayMs !== undefined)
      tasks.set(`The first reading of the source "${id}"`, () => startFirstReading(scheduling, source));
  }
  tasks.set('The removal of former Schedules', () => removeFormer(scheduling, config));
  return tasks;
}

function specOf(interval: NonNullable<Source['runInterval']>, timeZone: string): ScheduleSpec {
  return 'cron' in interval
    ? { cronExpressions: [interval.cron], timezone: scheduleZoneOf(timeZone) ?? timeZone }
    : { intervals: [{ every: interval.everyMs }] };
}

/** An update leaves the rest as it is, such as an operator's pause. Nor does it put the start off again. */
async function createOrUpdate(
  { temporal, taskQueue }: Scheduling,
  workflowType: string,
  subject: string,
  spec: ScheduleSpec,
  args: unknown[],
): Promise<void> {
  const scheduleId = singletonIdOf(workflowType, taskQueue, subject);
  const action: ScheduleOptions['action'] = {
    type: 'startWorkflow',
    workflowType,
    workflowId: scheduleId,
    taskQueue,
    args,
  };
  try {
    await temporal.schedule.create({ scheduleId, spec, action });
  } catch (error) {
    if (!(error instanceof ScheduleAlreadyRunning)) throw error;
    await temporal.schedule
      .getHandle(scheduleId)
      .update((present) => ({ ...present, spec: { ...spec, startAt: spec.startAt && present.spec.startAt }, action }));
  }
}

/** Temporal runs one workflow for each id, however many workers ask. A manual reindex has another, so it need not wait. */
async function startFirstReading(
  { temporal, taskQueue, store }: Scheduling,
  { id, runDelayMs }: Source,
): Promise<void> {
  const schedule = temporal.schedule.getHandle(singletonIdOf(REINDEX_WORKFLOW, taskQueue, id));
  if (await store.entries.isComplete(id)) return;
  if ((await schedule.describe().catch(unlessGone))?.state.paused) return;
  // The reading may have ended while Temporal was asked.
  if (await store.entries.isComplete(id)) return;
  await temporal.workflow.start(REINDEX_WORKFLOW, {
    workflowId: singletonIdOf('first-reindex', taskQueue, id),
    taskQueue,
    args: [{ source: id, isScheduled: true }],
    startDelay: runDelayMs || undefined,
    workflowIdConflictPolicy: 'USE_EXISTING',
  });
}

async function removeFormer({ temporal, taskQueue }: Scheduling, { sources }: Config): Promise<void> {
  const prefix = singletonIdOf(REINDEX_WORKFLOW, taskQueue, '');
  const failures: unknown[] = [];
  for await (const { scheduleId } of temporal.schedule.list()) {
    if (!scheduleId.startsWith(prefix) || sources.get(scheduleId.slice(prefix.length))?.runInterval) continue;
    const removal = temporal.schedule.getHandle(scheduleId).delete();
    await removal.catch(unlessGone).catch((error) => failures.push(error));
  }
  if (failures.length > 0) throw failures[0];
}

function unlessGone(error: unknown): undefined {
  if (!(error instanceof ScheduleNotFoundError)) throw error;
  return undefined;
}
