// A correction may turn an UPDATE or DELETE to another object, but only while the first is untouched.
import { randomUUID } from 'node:crypto';
import type { WriteIntent } from '../../adapters/store';
import { guidFor } from '../../contract/identity';
import type { Submission } from '../../contract/submission';
import { Rejection } from '../../planning/findings';
import { KEY_FIELD } from '../../planning/key';
import { ACCEPTED_RECEIPT, type Acceptance } from './acceptance';
import { BASELINE_RECEIPT } from './baseline';
import { findInserted } from './insert';
import { CONVERSIONS_RECEIPT, ORIGIN_RECEIPT } from './origin';
import type { StepContext } from './step-context';
import { startReceipts } from './workflow-starts';

/** Stored with each write that replaces values. A step's own receipt does not say whether it had anything to send. */
const WRITTEN_RECEIPT = 'written';
/** Tells an acceptance that was dropped on purpose from one that was lost. */
export const KEY_CHANGED_RECEIPT = 'key-changed';

export function writtenReceipts({ scope }: StepContext, { mode }: Acceptance): WriteIntent['receipts'] {
  return mode === 'CREATE' ? [] : [{ scope: scope.key, name: WRITTEN_RECEIPT, value: true }];
}

export async function requireUntouched(step: StepContext, accepted: Acceptance, submission: Submission): Promise<void> {
  if (!(await mayHaveWritten(step, accepted, submission))) return;
  const message =
    `The field "${KEY_FIELD}" cannot be changed, because the submission has written to ` +
    `${accepted.target?.sord.path}, or may have. Mend that object in ELO, and submit the other under a new id.`;
  throw new Rejection([{ code: 'key-fixed', message, subject: KEY_FIELD }]);
}

async function mayHaveWritten(step: StepContext, accepted: Acceptance, submission: Submission): Promise<boolean> {
  const { store, scope } = step;
  if (!accepted.isTracked || !accepted.target) return true;
  const { guid } = accepted.target.sord;
  // The intents come first, because confirming one turns it into the receipt.
  if ((await store.lastWrites.unresolved(guid)).some(({ owner }) => owner.key === scope.key)) return true;
  if (await store.receipts.read(scope.key, WRITTEN_RECEIPT)) return true;
  for (const name of startReceipts(scope.key)) if ((await store.receipts.read(guid, name)) !== undefined) return true;
  for (const position of submission.attachments?.keys() ?? []) {
    const role = `attachment/${position}`;
    if ((await isLeased(step, role)) || (await findInserted(step, guidFor(scope.key, role)))) return true;
  }
  return false;
}

/** Whether an upload is under way, or may still land. */
async function isLeased({ store, scope }: StepContext, name: string): Promise<boolean> {
  const lease = { scope: scope.key, name, holder: randomUUID() };
  if (!(await store.writeLeases.acquire(lease, 0))) return true;
  await store.writeLeases.release(lease);
  return false;
}

/** Lets the next plan be a first one. The acceptance goes last, so that an attempt that is cut short is repeated. */
export async function forgetObject({ store, scope }: StepContext): Promise<void> {
  await store.receipts.keep(scope.key, KEY_CHANGED_RECEIPT, true, scope.history);
  for (const name of [BASELINE_RECEIPT, ORIGIN_RECEIPT, CONVERSIONS_RECEIPT, ACCEPTED_RECEIPT])
    await store.receipts.forget(scope.key, name);
}
