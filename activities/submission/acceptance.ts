import type { Writer } from '../../adapters/store';
import { submissionIdOf } from '../../contract/names';
import type { Route } from '../../contract/plan';
import type { SordRef } from '../../contract/report';
import type { PlanningContext } from '../../planning/types';
import { permanentFailure } from '../attempt';
import type { StepContext } from './step-context';

export const ACCEPTED_RECEIPT = 'accepted';

/** The object that `key` names, as it was when the submission read it. */
export interface Target {
  sord: SordRef;
  origin: NonNullable<PlanningContext['origin']>;
}

/** What the first successful validation read. Later ones use it, so they render the same values. */
export interface Acceptance extends Route {
  submittedAt: string;
  sharedStore: Record<string, unknown>;
  target?: Target;
  /** The store knows of all of the submission's writes. Without this, as from 0.1.0, it may have written anything. */
  isTracked?: boolean;
  /** Without this, as from 0.1.0, its files are named by what follows their last slash. */
  hasWholeFileNames?: boolean;
  /** Only then do its writes record which `ORIGIN_` values they rest on. */
  readsOrigin?: boolean;
  /** The digests of the attributes that the first plan computed from them. */
  computed?: Record<string, string>;
  /** How many corrections the submission had before it could write anything. */
  corrections?: number;
}

/** Every step but an upload relies on receipts to know what has been done, so it must not run without them. */
export async function requireAcceptance({ store, scope }: StepContext): Promise<Acceptance> {
  const acceptance = await store.receipts.read<Acceptance>(scope.key, ACCEPTED_RECEIPT);
  if (acceptance) return acceptance;
  throw receiptsLost();
}

export function writerOf({ scope }: StepContext, { mode, submittedAt }: Acceptance): Writer {
  // A CREATE comes before every UPDATE of its folder, also when it is submitted again years later.
  const acceptedAt = mode === 'CREATE' ? 0 : Date.parse(submittedAt);
  return { key: scope.key, id: submissionIdOf(scope.history.workflowId), acceptedAt };
}

export function receiptsLost(): Error {
  return permanentFailure(
    'receipts-lost',
    'The history shows that this submission had begun, but the database knows nothing of it, so going on could file ' +
      'something twice. Restore the database and retry, or look at the object in ELO and abandon the submission.',
  );
}
