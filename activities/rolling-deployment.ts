// While a change of configuration is rolled out, only some workers have a form, a connection or a source.
import { ApplicationFailure, activityInfo } from '@temporalio/activity';
import type { ConfiguredPart } from '../adapters/store';
import type { Config } from '../config/types';
import type { RunSettings } from '../contract/plan';
import type { Form } from '../planning/form';
import type { Dependencies } from './dependencies';

export type FormSettings = Pick<RunSettings, 'successMessage' | 'errorMessage'>;

export const ANNOUNCE_EVERY_MS = 4_000;
/** When no worker has announced a part for this long, none has it. */
const GONE_AFTER_MS = 15_000;
/** Temporal picks the worker, and one of 0.1.0 announces nothing. This many attempts give each worker its turn. */
const QUICK_ATTEMPTS = 15;

export const WEBHOOK_PART: ConfiguredPart = { kind: 'setting', id: 'alerts.webhook' };

/** This worker's configuration lacks the part. If no other worker has it either, the activity fails with `code`. */
export class NotConfiguredError extends Error {
  override readonly name = 'NotConfiguredError';

  constructor(
    readonly part: ConfiguredPart,
    readonly code: string,
    message: string,
    /** The installation is known to have had it, even if no worker has announced it. */
    readonly wasConfigured = false,
  ) {
    super(message);
  }
}

export function partsOf({
  forms,
  connections,
  sources,
  alerts,
}: Config): (ConfiguredPart & { settings?: FormSettings })[] {
  return [
    ...[...forms].map(([id, form]) => ({ kind: 'form' as const, id, settings: formSettingsOf(form) })),
    ...[...connections.keys()].map((id) => ({ kind: 'connection' as const, id })),
    ...[...sources.keys()].map((id) => ({ kind: 'source' as const, id })),
    ...(alerts.webhook ? [WEBHOOK_PART] : []),
  ];
}

/** What a run needs of its form before `validate`, which may run on another worker. */
export function formSettingsOf({ dialog }: Form): FormSettings {
  return { successMessage: dialog.successMessage, errorMessage: dialog.errorMessage };
}

/** If `work` needs a part that this worker lacks and another may have, Temporal is asked for another attempt. */
export async function leaveToOtherWorkers<T>(dependencies: Dependencies, work: () => Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    if (!(error instanceof NotConfiguredError)) throw error;
    const { kind, id } = error.part;
    const { attempt } = activityInfo();
    const announced = await dependencies.store.configuredParts.find(error.part);
    const isEarly = attempt < QUICK_ATTEMPTS;
    const isAnnounced = announced !== undefined && announced.ageMs < GONE_AFTER_MS;
    if (!isAnnounced && !(isEarly && (announced || error.wasConfigured))) {
      throw ApplicationFailure.nonRetryable(error.message, error.code);
    }
    throw ApplicationFailure.create({
      type: 'not-on-this-worker',
      message: `This worker's configuration has no ${kind} "${id}". The step waits for a worker that has it.`,
      nextRetryDelay: isEarly ? Math.min(1_000, dependencies.config().submissions.maxRetryIntervalMs) : undefined,
    });
  }
}
