// Records a workflow's start before it is sent, for the case that no search can show what became of it.
import { permanentFailure } from '../attempt';
import { type StepContext, targetOf } from './step-context';

export interface WorkflowStart {
  /** Whether an earlier attempt may have started the workflow. */
  mayBeDone: boolean;
  announce(): Promise<unknown>;
  /** It is certain that this start has left the submission without a workflow. */
  withdraw(): Promise<unknown>;
  /** Fails with `message`. An operator who retries after that has decided that the workflow is missing. */
  askOperator(message: string): Promise<never>;
}

export function startedReceiptOf(key: string): string {
  return `${key}/workflow`;
}

function receiptOf(key: string, event: 'sent' | 'asked' | 'answered'): string {
  return `${key}/workflow-start/${event}`;
}

/** If the folder has one of these receipts, the submission has started its workflow, or may have. */
export function startReceipts(key: string): string[] {
  return [startedReceiptOf(key), receiptOf(key, 'sent')];
}

/** `hasUnrecordedStart` says that one may have been sent before there were these records. */
export async function currentStart(step: StepContext, hasUnrecordedStart: boolean): Promise<WorkflowStart> {
  const { receipts } = step.store;
  const { key, history, retriedAt = 0 } = step.scope;
  const { guid } = targetOf(step);
  const nameOf = (event: Parameters<typeof receiptOf>[1]): string => receiptOf(key, event);
  const has = async (name: string): Promise<boolean> => (await receipts.read(guid, name)) !== undefined;

  // Only a retry that follows the question answers it. An earlier one had another cause.
  if (retriedAt > ((await receipts.read<number>(guid, nameOf('asked'))) ?? Infinity)) {
    await receipts.keep(guid, nameOf('answered'), true, history);
    await receipts.forget(guid, nameOf('sent'));
    await receipts.forget(guid, nameOf('asked'));
  }
  return {
    mayBeDone: (await has(nameOf('sent'))) || (hasUnrecordedStart && !(await has(nameOf('answered')))),
    announce: () => receipts.keep(guid, nameOf('sent'), true, history),
    withdraw: () => receipts.forget(guid, nameOf('sent')),
    async askOperator(message) {
      await receipts.keep(guid, nameOf('asked'), retriedAt, history);
      const advice = "Look at the folder's workflows in ELO. Skip the step if this one is there; a retry starts it.";
      throw permanentFailure('elo-workflow-unconfirmed', `${message} ${advice}`);
    },
  };
}
