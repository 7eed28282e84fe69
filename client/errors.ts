import { MalformedSubmission } from '../contract/read-submission';
import type { Command, Finding, Report } from '../contract/report';

const SHOWN_LENGTH = 200;

/** `member` is a path such as `fields.ITEMS[2].PRICE`. */
export function malformed(member: string, fault: string): MalformedSubmission {
  return new MalformedSubmission('malformed-submission', `"${member.slice(0, SHOWN_LENGTH)}" ${fault}.`);
}

export class SubmissionNotFoundError extends Error {
  override readonly name = 'SubmissionNotFoundError';

  constructor(id: string) {
    super(`There is no submission "${id}". Its history may have expired.`);
  }
}

export class SubmissionConflictError extends Error {
  override readonly name = 'SubmissionConflictError';

  constructor(id: string) {
    super(`The id "${id}" belongs to a submission with other content. Nothing was submitted; use a new id.`);
  }
}

/** Workflow ids are unique in a namespace, which several installations may share. */
export class ForeignSubmissionError extends Error {
  override readonly name = 'ForeignSubmissionError';

  constructor(
    id: string,
    /** The task queue of the installation that has the submission. */
    readonly taskQueue: string,
    ourTaskQueue: string,
  ) {
    super(
      `The id "${id}" belongs to a submission on the task queue "${taskQueue}", but this client uses "${ourTaskQueue}". ` +
        'Nothing was done. Use another id, or set PILCROW_TASK_QUEUE to reach that submission.',
    );
  }
}

export class NoWorkerError extends Error {
  override readonly name = 'NoWorkerError';

  constructor(taskQueue: string, outlook = 'Temporal keeps what was sent, and it goes on as soon as one starts') {
    super(`No worker is serving the task queue "${taskQueue}". ${outlook}: run "pilcrow worker" or "pilcrow dev".`);
  }
}

export class CommandRefusedError extends Error {
  override readonly name = 'CommandRefusedError';

  constructor(
    command: Command,
    reason: string,
    readonly report: Report,
    /** What is wrong with the corrected values. */
    readonly problems: Finding[] = [],
  ) {
    super(`The ${command} of "${report.id}" was refused. ${reason}`);
  }
}

/** A subscription or reindex was refused, or could not be carried out. */
export class RequestFailedError extends Error {
  override readonly name = 'RequestFailedError';

  constructor(
    readonly code: string,
    message: string,
  ) {
    super(message);
  }
}
