import { activityInfo, cancellationSignal } from '@temporalio/activity';
import { formatPath, type Ix, parentsOf, type Sord } from '../../adapters/elo';
import { sha256Of } from '../../contract/fingerprint';
import type { HistoryRef, Scope } from '../../contract/plan';
import type { SordRef } from '../../contract/report';
import type { Dependencies } from '../dependencies';

/** What a step's function works with. */
export interface Step extends Dependencies {
  scope: Scope;
  /** Its requests are aborted when the attempt is cancelled or has timed out. */
  ix: Ix;
}

export function stepFor(dependencies: Dependencies, scope: Scope): Step {
  return { ...dependencies, scope, ix: ixFor(dependencies, scope.connection, scope.retriedAt) };
}

export function ixFor({ elo, store }: Dependencies, connection: string, retriedAt: number | undefined): Ix {
  const lastRetry = async (): Promise<number> => Number((await store.settings.all())[retrySetting(connection)] ?? 0);
  return elo(connection).for({ signal: cancellationSignal(), retriedAt, lastRetry });
}

/** Lets every worker whose login was refused try once more, not only those that serve this retry. */
export async function noteRetry({ store, scope }: Step): Promise<void> {
  if (scope.retriedAt) await store.settings.set(retrySetting(scope.connection), scope.retriedAt);
}

function retrySetting(connection: string): string {
  return `last-retry/${connection}`;
}

/** The object that the submission works on. */
export function targetOf({ scope }: Step): SordRef {
  if (!scope.sord) throw new TypeError('A step ran before the folder that it needs existed.');
  return scope.sord;
}

/** The same in every attempt and run of a submission, which is how an object is found again. Must never change. */
export function guidFor(submissionKey: string, role: string): string {
  const digits = sha256Of(`${submissionKey}/${role}`).toUpperCase();
  return digits.replace(/^(.{8})(.{4})(.{4})(.{4})(.{12}).*/, '($1-$2-$3-$4-$5)');
}

/** `parents` is needed when the object has just been put there; absent, it is where ELO says. */
export function referenceTo(sord: Sord, parents: readonly string[] | undefined = parentsOf(sord)): SordRef {
  const isInArchive = parents.length > 0 || Number(sord.parentId) !== 0;
  const path = isInArchive ? formatPath([...parents, sord.name]) : sord.name;
  return { id: Number(sord.id), guid: sord.guid, name: sord.name, path };
}

export function currentHistory(): HistoryRef {
  const { namespace, workflowExecution } = activityInfo();
  if (!workflowExecution) throw new TypeError("Pilcrow's activities run only inside its workflows.");
  return { namespace, workflowId: workflowExecution.workflowId };
}
