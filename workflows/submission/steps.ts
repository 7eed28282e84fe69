import type { WriteStep } from '../../contract/plan';
import type { StepName } from '../../contract/report';

export type Severity = 'error' | 'warning';

interface StepPolicy {
  /** Once Temporal has given up retrying: an error blocks the submission, a warning is noted and the run goes on. */
  onFailure: Severity;
  /** Later steps build on it, so an operator cannot skip it. */
  isNeeded?: true;
  /** It reads, merges and writes back, so it needs the object to itself. */
  isExclusive?: true;
  /** Its tasks run side by side. */
  isParallel?: true;
}

/** The steps run in this order. The plan says which of them a submission has. */
export const STEP_POLICY: Record<StepName, StepPolicy> = {
  validate: { onFailure: 'error', isNeeded: true },
  createFolder: { onFailure: 'error', isNeeded: true },
  copyFolder: { onFailure: 'error', isNeeded: true },
  moveFolder: { onFailure: 'error' },
  renameFolder: { onFailure: 'error' },
  setMask: { onFailure: 'error', isNeeded: true, isExclusive: true },
  setAttributes: { onFailure: 'error', isExclusive: true },
  writeMapFields: { onFailure: 'error', isParallel: true },
  uploadAttachment: { onFailure: 'warning', isParallel: true },
  startEloWorkflow: { onFailure: 'warning' },
  deleteSord: { onFailure: 'error' },
  reindex: { onFailure: 'warning' },
};

export const WRITE_STEPS: WriteStep[] = (Object.keys(STEP_POLICY) as StepName[]).filter((step) => step !== 'validate');

/** After one of these every later step would fail too, so they block whichever step meets them. */
const ALWAYS_ERRORS = ['elo-login-refused', 'elo-licence-invalid'];

export function severityOf(step: StepName, code = ''): Severity {
  return ALWAYS_ERRORS.includes(code) ? 'error' : STEP_POLICY[step].onFailure;
}
