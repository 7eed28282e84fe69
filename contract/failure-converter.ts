import { DefaultFailureConverter, type FailureConverter, type ProtoFailure } from '@temporalio/common';
import { repairMessage } from './well-formed';

/** Every failure of an activity or a workflow task passes here, whoever wrote its message. */
export class WellFormedFailureConverter extends DefaultFailureConverter {
  override errorToFailure(...args: Parameters<FailureConverter['errorToFailure']>): ProtoFailure {
    const failure = super.errorToFailure(...args);
    repairMessage(failure);
    return failure;
  }
}

export const failureConverter: FailureConverter = new WellFormedFailureConverter();
