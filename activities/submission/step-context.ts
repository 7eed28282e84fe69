import { activityInfo, cancellationSignal } from '@temporalio/activity';
import { formatPath, type Ix, parentsOf, type Sord } from '../../adapters/elo';
import type { StepScope, WorkflowRef } from '../../contract/plan';
import type { SordRef } from '../../contract/report';
import type { Dependencies } from '../dependencies';
import { temporalClock } from '../temporal-clock';
import { trafficOf } from './wait-notifier';

/** What a step's function works with. */
export interface StepContext extends Dependencies {
  scope: StepScope;
  /** Its requests are aborted when the attempt is cancelled or has timed out. */
  ix: Ix;
}

export function stepContextFor(dependencies: Dependencies, scope: StepScope): StepContext {
  return { ...dependencies, scope, ix: ixFor(dependencies, scope.connection, scope.retriedAt) };
}

export function ixFor(
  { elo, store, temporal }: Dependencies,
  connection: string,
  retriedAt: number | undefined,
  signal: AbortSignal = cancellationSignal(),
): Ix {
  const lastRetry = async (): Promise<number> => Number((await store.settings.all())[retrySetting(connection)] ?? 0);
  return elo(connection).for({
    signal,
    retriedAt,
    lastRetry,
    now: temporalClock(temporal),
    traffic: trafficOf(signal),
  });
}

/** Tells the other workers of an operator's retry, so that each whose login was refused tries once more. */
export async function recordRetry({ store, scope }: StepContext): Promise<void> {
  if (!scope.retriedAt) return;
  const name = retrySetting(scope.connection);
  // A repeated attempt of an earlier retry must not hide a later one.
  if (scope.retriedAt > Number((await store.settings.all())[name] ?? 0))
    await store.settings.set(name, scope.retriedAt);
}

function retrySetting(connection: string): string {
  return `last-retry/${connection}`;
}

/** The object that the submission works on. */
export function targetOf({ scope }: StepContext): SordRef {
  if (!scope.sord) throw new TypeError('A step ran before the folder that it needs existed.');
  return scope.sord;
}

/** Pass `parents` for an object that is being moved, because `sord` does not have its new path yet. */
export function referenceTo(sord: Sord, parents: readonly string[] = parentsOf(sord)): SordRef {
  const isInArchive = parents.length > 0 || Number(sord.parentId) !== 0;
  const path = isInArchive ? formatPath([...parents, sord.name]) : sord.name;
  return { id: Number(sord.id), guid: sord.guid, name: sord.name, path };
}

export function currentWorkflow(): WorkflowRef {
  const { namespace, workflowExecution } = activityInfo();
  if (!workflowExecution) throw new TypeError("Pilcrow's activities run only inside its workflows.");
  return { namespace, workflowId: workflowExecution.workflowId };
}
