import type { ActivityInterceptors } from '@temporalio/worker';
import { submissionIdOf } from '../contract/names';
import type { Scope } from '../contract/plan';

/** A step that runs in a `sord` workflow cannot be told from its workflow id whose it is, but its first argument says. */
export function submissionIdInLogs(): ActivityInterceptors {
  let submissionId: string | undefined;
  return {
    inbound: {
      execute(input, next) {
        const workflowId = (input.args[0] as Partial<Scope> | undefined)?.history?.workflowId;
        submissionId = workflowId && submissionIdOf(workflowId);
        return next(input);
      },
    },
    outbound: {
      getLogAttributes: (attributes, next) => next(submissionId ? { ...attributes, submissionId } : attributes),
    },
  };
}
