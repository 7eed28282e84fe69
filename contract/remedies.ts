import { attentionOf, isIncomplete, mainProblemOf } from './overview';
import type { Report } from './report';

/** What an operator does about each code. A test keeps the table in docs/operations.md equal to this one. */
export const REMEDIES: [codes: string[], remedy: string][] = [
  [['elo-login-refused'], 'Correct the password, or unlock the account in ELO. Then retry.'],
  [
    ['elo-unreachable', 'elo-busy', 'elo-session-ended'],
    'Check the Indexserver, and the network and proxies in front of it.',
  ],
  [['elo-timeout'], "Check the Indexserver. If it is merely slow, raise the connection's timeoutInSeconds."],
  [['elo-locked'], 'Have the person who has locked the object in ELO check it in, or an administrator unlock it.'],
  [['elo-copy-unfinished'], 'Look at the copy job among the background jobs of the Indexserver.'],
  [
    ['sord-busy', 'elo-workflow-taken'],
    'Look at the other submissions for the same object, and mend what holds them up.',
  ],
  [
    ['elo-wrong-url', 'elo-tls-failed', 'elo-unauthorized'],
    "Correct the connection's url or the proxy's settings, or add a certificate authority with NODE_EXTRA_CA_CERTS. Then retry.",
  ],
  [['elo-request-refused'], 'Look at the proxy in front of ELO, for example at its limit on uploads. Then retry.'],
  [
    ['elo-access-denied', 'elo-password-denied', 'elo-crypt-key-invalid', 'elo-prohibited'],
    'Have the ELO administrator give the account the right that it lacks. Then retry.',
  ],
  [['elo-licence-invalid'], "Have the ELO administrator check ELO's licence. Then retry."],
  [
    ['elo-script-error', 'elo-invalid-parameter', 'elo-syntax-error'],
    "Read ELO's message. If a value is at fault, retry with a corrected one; otherwise ask the ELO administrator.",
  ],
  [
    ['elo-already-exists', 'elo-not-empty', 'elo-not-found', 'elo-unsupported'],
    "Read ELO's message, and mend the object in ELO or the form. Then retry.",
  ],
  [
    [
      'elo-server-error',
      'elo-error',
      'elo-reply-incomplete',
      'elo-copy-incomplete',
      'elo-delete-incomplete',
      'elo-search-cut',
      'elo-stream-lost',
    ],
    "Find the cause in the Indexserver's log. Then retry.",
  ],
  [
    ['elo-write-unconfirmed'],
    'Look for a gateway that answers in place of ELO, or an ELO script that changes the values. If the script is right, skip.',
  ],
  [
    ['elo-workflow-unconfirmed'],
    'Look at the folder in ELO, then skip if the workflow is there and retry it by its id if not. A retry in bulk leaves these alone unless --code names them.',
  ],
  [
    ['elo-guid-not-kept'],
    'Look in ELO for a second object, and run "pilcrow probe". A retry goes on with the one that the message names.',
  ],
  [
    [
      'mask-not-found',
      'mask-wrong-kind',
      'mask-generation-2',
      'attribute-ambiguous',
      'source-not-found',
      'workflow-template-not-found',
    ],
    'Run "pilcrow check --online", and correct the form or the archive. Then retry.',
  ],
  [
    ['line-not-writable', 'line-not-readable'],
    'Give the account that right on the line, or change the form. Then retry.',
  ],
  [['line-type-unknown'], 'Take the line out of the form. Then retry.'],
  [['keyword-list-missing'], "Create the status line's keyword list in ELO. Then retry."],
  [
    [
      'attribute-too-long',
      'number-not-whole',
      'number-too-precise',
      'number-out-of-range',
      'time-invalid',
      'too-many-values',
      'too-many-references',
      'user-not-found',
      'relation-invalid',
      'relation-not-found',
      'relation-deleted',
      'relation-wrong-mask',
      'keyword-not-in-list',
      'keyword-ambiguous',
      'row-ambiguous',
      'row-missing',
      'rows-invalid',
      'too-many-rows',
    ],
    'Retry with a corrected value, or undo the change in ELO and retry.',
  ],
  [['expression-failed'], 'Correct the expression that the message names, or the value that it reads. Then retry.'],
  [['path-inside-folder'], "Correct the form's path and retry, or abandon."],
  [['sord-deleted', 'sord-missing'], 'Restore the object in ELO and retry, or abandon.'],
  [
    ['origin-changed'],
    'Abandon and submit again, or skip the attributes. Only if the change in ELO was a mistake, undo it and retry.',
  ],
  [['receipts-lost'], 'Restore the database and retry. Otherwise look at the object in ELO, and abandon.'],
  [
    ['form-changed', 'form-removed', 'connection-removed', 'unknown-source', 'no-longer-valid'],
    'Undo the change that the message names and retry, correct the value, or abandon.',
  ],
  [['not-on-this-worker'], 'Give all workers the same configuration.'],
  [
    ['blob-missing', 'blob-corrupt', 'blob-key-invalid'],
    "Submit it again with the same id and content, using the worker's blob store. Or put the file under its key and retry.",
  ],
  [['foreign-store'], 'Give the installation its own blob store and database, or run "pilcrow adopt". Then retry.'],
  [['storage-unavailable'], 'Check the database or blob store that the message names, and its free space.'],
  [['step-stalled'], "Check the blob store, the database and the geocoder, and see the worker's log."],
  [['temporal-unreachable'], 'Check Temporal, and the network between it and the workers.'],
  [['worker-busy'], 'Simplify the slow input mask.'],
  [['geocoder-failed'], "Check the geocoder and its settings, and see the worker's log."],
  [['worker-error', 'interrupted'], "Find the cause in the worker's log or in the history. Then retry."],
  [['timed-out'], 'Check that a worker is running, and see its log. Then retry.'],
  [['no-worker'], 'Start a worker. The submission then goes on by itself.'],
  [
    ['encryption-key-missing'],
    'Give every worker and client the same PILCROW_ENCRYPTION_KEYS. "pilcrow status" names the key that is missing.',
  ],
  [
    ['workflow-task-failing'],
    "Find the cause in the worker's log, or under the run's pending workflow task in the Temporal UI.",
  ],
  [['paused'], 'Unpause the run in the Temporal UI, or with "temporal workflow unpause".'],
  [['skipped-by-operator'], 'Mend what made the step fail, then retry to do it after all.'],
  [['hold-expired'], 'Mend what blocked it, then retry before its history expires.'],
  [['cancelled', 'terminated'], 'Retry to do the rest. If the rest is not wanted, delete the run in Temporal.'],
];

const BY_CODE = new Map(REMEDIES.flatMap(([codes, remedy]) => codes.map((code) => [code, remedy] as const)));

/** One or two plain sentences without form data, so that an alert may carry them. */
export function remedyFor(code: string): string {
  return BY_CODE.get(code) ?? 'Read the message in "pilcrow status", and mend what it names. Then retry.';
}

/** Nothing if the submission needs no attention. */
export function remedyOf(report: Report): string | undefined {
  const code = mainProblemOf(report)?.code;
  return code && attentionOf({ status: report.status, code, incomplete: isIncomplete(report) }) && remedyFor(code);
}
