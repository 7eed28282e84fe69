import type { RunSettings } from '../../contract/plan';
import type { Dependencies } from '../dependencies';
import { findFormSettings } from './find-form';

export async function readSettings(dependencies: Dependencies, formId: string, isRetry: boolean): Promise<RunSettings> {
  // An operator retries right after saving a correction, and a new form is used right after it is added.
  if (isRetry || !dependencies.config().forms.has(formId)) await dependencies.refreshConfig();
  const { forms, submissions } = dependencies.config();
  const { holdForMs, retryForMs, maxRetryIntervalMs, settleTimeMs, parallelUploads } = submissions;
  const form = forms.get(formId);
  return {
    holdForMs,
    retryForMs,
    maxRetryIntervalMs,
    settleTimeMs,
    parallelUploads,
    hasCauseAttributes: dependencies.hasCauseAttributes(),
    route: form && { mode: form.onSubmit.mode, connection: form.onSubmit.connection },
    ...(await findFormSettings(dependencies, formId)),
  };
}
