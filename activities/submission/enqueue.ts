import { ApplicationFailure, activityInfo } from '@temporalio/activity';
import { WorkflowExecutionAlreadyStartedError, WorkflowNotFoundError } from '@temporalio/client';
import { ApplicationFailureCategory } from '@temporalio/common';
import { SEARCH_ATTRIBUTES } from '../../contract/names';
import {
  enqueueSignal,
  OBJECT_QUEUE_WORKFLOW,
  objectWorkflowIdOf,
  type QueueState,
  type Ticket,
} from '../../contract/object-queue';
import type { Dependencies } from '../dependencies';

/** Joins the object's queue, starting it if need be. Resolves to true if the submission has the object at once. */
export async function reserveObject(
  { temporal }: Dependencies,
  guid: string,
  request: Omit<Ticket, 'workflowId' | 'runId'>,
): Promise<boolean> {
  const { taskQueue, workflowExecution } = activityInfo();
  const ticket = { ...request, workflowId: workflowExecution?.workflowId ?? '', runId: workflowExecution?.runId ?? '' };
  const workflowId = objectWorkflowIdOf(guid);
  for (;;) {
    try {
      await temporal.workflow.start(OBJECT_QUEUE_WORKFLOW, {
        workflowId,
        taskQueue,
        args: [{ holder: ticket } satisfies QueueState],
      });
      return true;
    } catch (error) {
      if (!(error instanceof WorkflowExecutionAlreadyStartedError)) throw error;
    }
    // Signal-with-start will not do: the id may belong to a workflow that would swallow the signal.
    const { type, status, runId, taskQueue: owner } = await temporal.workflow.getHandle(workflowId).describe();
    if (status.name !== 'RUNNING' && status.name !== 'PAUSED') continue;
    if (type !== OBJECT_QUEUE_WORKFLOW || owner !== taskQueue) {
      throw notYet('sord-busy', 'A submission of an earlier version or another installation is writing the object.');
    }
    try {
      await temporal.workflow.getHandle(workflowId, runId).signal(enqueueSignal, ticket);
      return false;
    } catch (error) {
      // The queue has just run empty or rolled over.
      if (!(error instanceof WorkflowNotFoundError)) throw error;
    }
  }
}

/** Fails while the holder is at work, so that Temporal's retries do the watching. A terminated run cannot release. */
export async function awaitHolderGone({ temporal }: Dependencies, { workflowId, runId }: Ticket): Promise<void> {
  const run = await temporal.workflow
    .getHandle(workflowId, runId)
    .describe()
    .catch((error) => {
      if (!(error instanceof WorkflowNotFoundError)) throw error;
    });
  if (run?.status.name === 'RUNNING' && run.typedSearchAttributes.get(SEARCH_ATTRIBUTES.status) === 'running') {
    throw notYet('holder-at-work', `${workflowId} is still writing the object.`);
  }
}

function notYet(type: string, message: string): ApplicationFailure {
  return ApplicationFailure.create({ type, message, category: ApplicationFailureCategory.BENIGN });
}
