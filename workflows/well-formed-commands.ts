import type { WorkflowInterceptors } from '@temporalio/workflow';
import { repairMessage } from '../contract/well-formed';

/** All that a workflow tells Temporal passes here: results, failures, summaries, memos, search attributes and ids. */
export function interceptors(): WorkflowInterceptors {
  return {
    internals: [
      {
        concludeActivation(input, next) {
          repairMessage(input.commands);
          return next(input);
        },
      },
    ],
  };
}
