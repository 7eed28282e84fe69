import type { WriteStep } from '../../contract/plan';
import type { StepName } from '../../contract/report';

export type Severity = 'error' | 'warning';

interface StepPolicy {
  /** What ELO's refusal is. An error blocks the submission; a warning is noted and the run goes on. */
  onFailure: Severity;
  /** Later steps build on it, so an operator cannot skip it. */
  isNeeded?: true;
  /** It replaces values of the object, so it waits for its turn in the object's queue. */
  isExclusive?: true;
  /** Its tasks run side by side. */
  isParallel?: true;
}

/** The steps run in this order. The plan says which of them a submission has. */
export const STEP_POLICY: Record<StepName, StepPolicy> = {
  validate: { onFailure: 'error', isNeeded: true },
  createFolder: { onFailure: 'error', isNeeded: true },
  copyFolder: { onFailure: 'error', isNeeded: true },
  moveFolder: { onFailure: 'error', isExclusive: true },
  renameFolder: { onFailure: 'error', isExclusive: true },
  setMask: { onFailure: 'error', isNeeded: true, isExclusive: true },
  setAttributes: { onFailure: 'error', isExclusive: true },
  writeMapFields: { onFailure: 'error', isExclusive: true, isParallel: true },
  uploadAttachment: { onFailure: 'warning', isParallel: true },
  startEloWorkflow: { onFailure: 'warning' },
  deleteSord: { onFailure: 'error', isExclusive: true },
  reindex: { onFailure: 'warning' },
};

export const WRITE_STEPS: WriteStep[] = (Object.keys(STEP_POLICY) as StepName[]).filter((step) => step !== 'validate');

/** ELO has answered, and will not do this one thing. Any other failure is trouble of our own, which always blocks. */
const REFUSALS = [
  'elo-access-denied',
  'elo-already-exists',
  'elo-crypt-key-invalid',
  'elo-error',
  'elo-invalid-parameter',
  'elo-not-empty',
  'elo-not-found',
  'elo-password-denied',
  'elo-prohibited',
  'elo-request-refused',
  'elo-script-error',
  'elo-server-error',
  'elo-syntax-error',
  'elo-unsupported',
  'mask-not-found',
  // A source cannot digest a value that ELO has. The submission is filed whole, and no retry would change that value.
  'expression-failed',
];

/** `isFinal` is false if time ran out, or no worker was there, while another attempt could still have succeeded. */
export function severityOf(
  step: StepName,
  failure: { code: string; isFinal: boolean },
  raised: StepName[] = [],
): Severity {
  const isRefusal = failure.isFinal && REFUSALS.includes(failure.code);
  return isRefusal && !raised.includes(step) ? STEP_POLICY[step].onFailure : 'error';
}

/** The rule of 0.1.0, which its histories replay with. */
export function legacySeverityOf(step: StepName, code: string): Severity {
  return ['elo-login-refused', 'elo-licence-invalid'].includes(code) ? 'error' : STEP_POLICY[step].onFailure;
}
