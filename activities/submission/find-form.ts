import { setTimeout as sleep } from 'node:timers/promises';
import { activityInfo } from '@temporalio/activity';
import { GRPC, hasGrpcStatus, isQueryable } from '../../adapters/temporal/connect';
import { SEARCH_ATTRIBUTES } from '../../contract/names';
import type { Route } from '../../contract/plan';
import { Rejection } from '../../planning/findings';
import type { Form } from '../../planning/form';
import { permanentFailure } from '../attempt';
import type { Dependencies } from '../dependencies';
import { type FormSettings, formSettingsOf, NotConfiguredError } from '../rolling-deployment';

const SEARCH_DEADLINE_MS = 10_000;
/** Well within the time that `readSettings` has. */
const LOOK_UP_MS = 3_000;

/** Only a form that the installation has never had is "unknown". `route` is what the submission began with. */
export async function formFor(dependencies: Dependencies, id: string, route: Route | undefined): Promise<Form> {
  if (!dependencies.config().forms.has(id)) await dependencies.refreshConfig();
  const form = dependencies.config().forms.get(id);
  if (!form) {
    const part = { kind: 'form', id } as const;
    if (route || (await dependencies.store.configuredParts.find(part)) || (await hasHistory(dependencies, id))) {
      throw new NotConfiguredError(part, 'form-removed', `The form "${id}" is no longer configured.`, true);
    }
    throw new Rejection([{ code: 'unknown-form', message: `No form "${id}" is configured for ELO.`, subject: id }]);
  }
  const { mode, connection } = form.onSubmit;
  if (!route || (route.mode === mode && route.connection === connection)) return form;
  throw permanentFailure(
    'form-changed',
    `The submission began as ${route.mode} on the connection "${route.connection}", but its form is now ${mode} on ` +
      `"${connection}". Change that back, or abandon the submission and submit it again under a new id.`,
  );
}

/** A worker that lacks the form takes what another has announced. It does without if the database is down. */
export async function findFormSettings({ config, store }: Dependencies, id: string): Promise<FormSettings> {
  const form = config().forms.get(id);
  if (form) return formSettingsOf(form);
  const announced = store.configuredParts.find<FormSettings>({ kind: 'form', id }).catch(() => undefined);
  return (await Promise.race([announced, sleep(LOOK_UP_MS, undefined, { ref: false })]))?.settings ?? {};
}

/** Finds a form that only workers of 0.1.0 had, or one from before the database was lost. Only a known form has a mode. */
async function hasHistory({ temporal }: Dependencies, id: string): Promise<boolean> {
  const { taskQueue } = activityInfo();
  if (!isQueryable(id) || !isQueryable(taskQueue)) return false;
  const { form, mode } = SEARCH_ATTRIBUTES;
  const query = `TaskQueue = "${taskQueue}" AND ${form.name} = "${id}" AND ${mode.name} IS NOT NULL`;
  try {
    return (
      (await temporal.withDeadline(Date.now() + SEARCH_DEADLINE_MS, () => temporal.workflow.count(query))).count > 0
    );
  } catch (error) {
    if (hasGrpcStatus(error, GRPC.invalidArgument, GRPC.unimplemented, GRPC.permissionDenied)) return false;
    throw error;
  }
}
