import type { Client } from '@temporalio/client';
import { UsageError } from '../../contract/errors';

/** One task queue in one namespace of one Temporal service. */
export interface Installation {
  taskQueue: string;
  namespace: string;
  /** Tells apart the namespaces of one name on two services. Absent if Temporal does not say. */
  namespaceId?: string;
  /** For messages only, since a service may have many addresses. */
  address?: string;
  /** The data folder, if `pilcrow dev` runs it. */
  devFolder?: string;
}

const REQUEST_DEADLINE_MS = 15_000;

export async function identifyInstallation(
  temporal: Client,
  address: string,
  taskQueue: string,
): Promise<Installation> {
  const { namespace } = temporal.options;
  const { namespaceInfo } = await temporal.withDeadline(Date.now() + REQUEST_DEADLINE_MS, () =>
    temporal.workflowService.describeNamespace({ namespace }),
  );
  return { taskQueue, namespace, namespaceId: namespaceInfo?.id || undefined, address };
}

export function isSameInstallation(a: Installation, b: Installation): boolean {
  const isSameNamespace =
    a.namespaceId && b.namespaceId ? a.namespaceId === b.namespaceId : a.namespace === b.namespace;
  return isSameNamespace && a.taskQueue === b.taskQueue;
}

export function nameOf({ taskQueue, namespace, namespaceId, address, devFolder }: Installation): string {
  const place = [address && `at ${address}`, namespaceId && `namespace id ${namespaceId}`].filter(Boolean).join(', ');
  const name = `the task queue "${taskQueue}" in the namespace "${namespace}"${place && ` (${place})`}`;
  return devFolder ? `"pilcrow dev" in ${devFolder}, with ${name}` : name;
}

/** The mark that an installation leaves in its stores. Nothing if `value` is not one. */
export function readInstallation(value: unknown): Installation | undefined {
  const { taskQueue, namespace } = (value ?? {}) as Partial<Installation>;
  return typeof taskQueue === 'string' && typeof namespace === 'string' ? (value as Installation) : undefined;
}

export interface StoreName {
  kind: 'blob store' | 'database';
  /** Holds no secret. */
  location: string;
}

/** A `UsageError`, since a setting is at fault. */
export class ForeignStoreError extends UsageError {
  /** `finding` continues "The blob store X ...". */
  constructor({ kind, location }: StoreName, finding: string, ours: Installation) {
    const variable = kind === 'database' ? 'PILCROW_DATABASE' : 'PILCROW_BLOBS';
    const command = ours.devFolder ? 'pilcrow dev --adopt' : 'pilcrow adopt';
    super(
      `The ${kind} ${location} ${finding}, but this is ${nameOf(ours)}. Check ${variable}, PILCROW_DATA_DIR and ` +
        `PILCROW_TASK_QUEUE: each installation needs a ${kind} of its own. If this one is meant to take it over, run "${command}".`,
    );
  }
}

export function belongsTo(owner: Installation): string {
  return `belongs to ${nameOf(owner)}`;
}
