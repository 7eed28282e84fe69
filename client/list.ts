import { GRPC, hasGrpcStatus } from '../adapters/temporal/connect';
import { readOverview } from '../adapters/temporal/overview';
import { type ListFilter, listSubmissions } from '../adapters/temporal/submissions';
import { UsageError } from '../contract/errors';
import type { Group, Summary } from '../contract/overview';
import { STATUSES } from '../contract/report';
import { NoWorkerError } from './errors';
import { type ClientContext, explainOutage } from './runs';

export async function list(context: ClientContext, filter: ListFilter): Promise<Summary[]> {
  if (filter.status && !STATUSES.includes(filter.status))
    throw new UsageError(`A status is one of ${STATUSES.join(', ')}.`);
  return explainFailure(context, listSubmissions(context.temporal, context.taskQueue, filter));
}

export async function overview(context: ClientContext): Promise<Group[]> {
  return (await explainFailure(context, readOverview(context.temporal, context.taskQueue))).groups;
}

async function explainFailure<T>(context: ClientContext, search: Promise<T>): Promise<T> {
  try {
    return await explainOutage(context, search);
  } catch (error) {
    // The search attributes exist once a worker has started.
    const isUnregistered = hasGrpcStatus(error, GRPC.invalidArgument) && /Pilcrow/.test(String((error as Error).cause));
    throw isUnregistered ? new NoWorkerError(context.taskQueue) : error;
  }
}
