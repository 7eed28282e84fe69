import { randomUUID } from 'node:crypto';

/** The points that the Temporal UI offers: every completed workflow task. */
export async function resetPointsOf(stack, id) {
  const { runId } = await stack.handle(id).describe();
  const { events } = await stack.handle(id).fetchHistory();
  return events
    .filter((event) => event.workflowTaskCompletedEventAttributes)
    .map(({ eventId }) => ({ runId, eventId }));
}

const SIGNALS_AND_UPDATES = [1, 2];

export function reset(stack, id, { runId, eventId }, { reapplies = true } = {}) {
  return stack.temporal.workflowService.resetWorkflowExecution({
    namespace: 'default',
    workflowExecution: { workflowId: `submission/${id}`, runId },
    workflowTaskFinishEventId: eventId,
    resetReapplyExcludeTypes: reapplies ? [] : SIGNALS_AND_UPDATES,
    reason: 'test',
    requestId: randomUUID(),
  });
}
