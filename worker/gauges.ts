import type { Client } from '@temporalio/client';
import { type MetricMeter, noopMetricMeter } from '@temporalio/common';
import type { Logger } from 'pino';
import { readOverview } from '../adapters/temporal/overview';
import type { Group } from '../contract/overview';
import { repeat } from './repeat';

const READ_EVERY_MS = 10_000;
const STATUSES: Group['status'][] = ['blocked', 'waiting', 'incomplete'];

/**
 * Every worker reports the whole installation, as Temporal's search index has it. So the gauges are right after a
 * restart, and the same on all workers. Returns a function that ends this.
 */
export function keepGauges(
  temporal: Client,
  taskQueue: string,
  meter: MetricMeter,
  logger: Logger,
): () => Promise<void> {
  if (meter === noopMetricMeter) return async () => undefined;
  const show = createGauges(meter.withTags({ namespace: temporal.options.namespace, taskQueue }));
  const { stop } = repeat(temporal, READ_EVERY_MS, {
    work: async () => show((await readOverview(temporal, taskQueue)).groups),
    onFailure(error, isFirst) {
      show(undefined);
      if (isFirst) logger.warn({ error }, 'The gauges could not be read from Temporal');
    },
  });
  // The process may go on serving metrics.
  return () => stop().then(() => show(undefined));
}

/** A series cannot be withdrawn, so an unknown value is NaN, which Prometheus' `max` passes over. */
function createGauges(meter: MetricMeter): (groups: Group[] | undefined) => void {
  const up = meter.createGauge(
    'pilcrow_overview_up',
    'int',
    undefined,
    'Whether the last reading of the gauges succeeded',
  );
  const age = meter.createGauge(
    'pilcrow_oldest_age_seconds',
    'float',
    undefined,
    'How long the oldest has had this status',
  );
  const counts = STATUSES.map((status) => ({
    status,
    gauge: meter.createGauge(`pilcrow_${status}_submissions`, 'float', undefined, `Submissions that are ${status} now`),
  }));
  return (groups) => {
    for (const { status, gauge } of counts) {
      const ours = groups?.filter((group) => group.status === status);
      const ages = ours?.map(({ since }) => Math.round((Date.now() - Date.parse(since)) / 1000));
      gauge.set(ours?.reduce((sum, { count }) => sum + count, 0) ?? Number.NaN);
      age.set(ages ? Math.max(0, ...ages) : Number.NaN, { status });
    }
    up.set(groups ? 1 : 0);
  };
}
