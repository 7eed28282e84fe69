import type { SubmissionSettings } from '../../config/types';
import type { Route } from '../../contract/plan';
import type { Dependencies } from '../dependencies';

/** What the workflow has to know of the configuration before it can schedule its first step. */
export interface Settings extends Omit<SubmissionSettings, 'maxAttempts' | 'maxAttachmentSize'> {
  /** Absent for an unknown form. */
  route?: Route;
  successMessage?: string;
  errorMessage?: string;
}

export async function readSettings(dependencies: Dependencies, formId: string, isRetry: boolean): Promise<Settings> {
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
    route: form && { mode: form.onSubmit.mode, connection: form.onSubmit.connection },
    successMessage: form?.dialog.successMessage,
    errorMessage: form?.dialog.errorMessage,
  };
}
