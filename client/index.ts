import type { BlobStore } from '../adapters/blobs/types';
import { connectToTemporal } from '../adapters/temporal/connect';
import { resolveTemporal, type TemporalOptions } from '../adapters/temporal/settings';
import type { ListFilter } from '../adapters/temporal/submissions';
import { resolveStorage } from '../config/storage';
import type { ReindexProgress } from '../contract/entries';
import type { Group, Summary } from '../contract/overview';
import type { Command, Report } from '../contract/report';
import type { SubscriptionRequest, SubscriptionResult } from '../contract/subscriptions';
import { type Fields, type NewUser, readId, readOptions } from './arguments';
import { openOwnBlobStore } from './blob-store';
import { type Precondition, sendCommand } from './commands';
import { list, overview } from './list';
import { reportOfRun } from './report';
import { type ClientContext, historyUrl, latestRun } from './runs';
import { runReindex, runShortWorkflow } from './short-workflows';
import { type NewSubmission, type Submitted, submit } from './submit';
import { type NewSubscription, subscribe, unsubscribe } from './subscriptions';
import { type WaitOptions, waitForOutcome } from './wait';
import { hasWorker } from './workers';

export { BlobStoreError } from '../adapters/blobs';
export type { Change, Correction } from '../contract/corrections';
export { TemporalUnreachableError, UsageError } from '../contract/errors';
export { MalformedSubmission } from '../contract/read-submission';
export { remedyFor } from '../contract/remedies';
export type { Problem, Report, Retrying, SordRef, Status, StepReport, Waiting } from '../contract/report';
export type { Attachment, Submission, User } from '../contract/submission';
export {
  CommandRefusedError,
  ForeignSubmissionError,
  NoWorkerError,
  RequestFailedError,
  SubmissionConflictError,
  SubmissionNotFoundError,
} from './errors';
export type { NewAttachment } from './open-attachments';
export type {
  Group,
  ListFilter,
  NewSubmission,
  NewSubscription,
  NewUser,
  ReindexProgress,
  Submitted,
  SubscriptionRequest,
  SubscriptionResult,
  Summary,
  WaitOptions,
};

export interface ConnectOptions extends TemporalOptions {
  /** The folder or `s3://` URL that the workers use too. Default: `PILCROW_BLOBS`, or `blobs` in the data folder. */
  blobs?: string;
  /** Where the Temporal UI is, for `historyUrl`. Default: `PILCROW_UI_URL`. */
  uiUrl?: string;
}

export interface CommandOptions extends WaitOptions {
  /** False: resolve as soon as the command has been accepted, not at the next outcome. */
  wait?: boolean;
  /** Gets the report just before the command is sent. If it returns false, the command is refused. */
  onlyIf?: Precondition;
}

export interface RetryOptions extends CommandOptions {
  /** Values that replace the submitted ones. If they do not pass, the retry is refused and nothing changes. */
  fields?: Fields;
}

export interface Pilcrow {
  readonly taskQueue: string;
  /** Resolves once Temporal has the submission. From then on it is filed, rejected or shown to an operator. */
  submit(submission: NewSubmission): Promise<Submitted>;
  report(id: string): Promise<Report>;
  /** Resolves when the submission has ended, is blocked or is paused. A rejection or failure is a report too. */
  wait(id: string, options?: WaitOptions): Promise<Report>;
  list(filter?: ListFilter): Promise<Summary[]>;
  /** What is blocked, waiting or incomplete, grouped by cause. */
  overview(): Promise<Group[]>;
  /** Goes on with a blocked submission, or redoes what one that has ended left unfinished. */
  retry(id: string, options?: RetryOptions): Promise<Report>;
  skip(id: string, options?: CommandOptions): Promise<Report>;
  abandon(id: string, options?: CommandOptions): Promise<Report>;
  subscribe(request: NewSubscription): Promise<SubscriptionResult>;
  unsubscribe(request: NewSubscription): Promise<SubscriptionResult>;
  /** The VAPID key in base64url, which a browser takes as `applicationServerKey`. */
  publicKey(): Promise<string>;
  /** Reads a whole source from ELO again. */
  reindex(source: string, options?: { onProgress?: (progress: ReindexProgress) => void }): Promise<ReindexProgress>;
  historyUrl(id: string): Promise<string>;
  /** Whether a worker has served the task queue within the last minute or so. */
  hasWorker(): Promise<boolean>;
  close(): Promise<void>;
}

export async function connect(connectOptions?: ConnectOptions): Promise<Pilcrow> {
  const options = readOptions(connectOptions, 'connect');
  const env = options.env ?? process.env;
  const settings = resolveTemporal(options);
  const temporal = await connectToTemporal(settings);
  let blobs: Promise<BlobStore> | undefined;
  const context: ClientContext = {
    temporal,
    address: settings.connection.address,
    taskQueue: settings.taskQueue,
    blobs: () => {
      // A failure is not kept, since the store may be mended or adopted while the client lives.
      blobs ??= openOwnBlobStore(context, options.blobs ?? resolveStorage({}, env).blobs).catch((error) => {
        blobs = undefined;
        throw error;
      });
      return blobs;
    },
  };

  const report = async (id: string): Promise<Report> => reportOfRun(context, await latestRun(context, readId(id)));
  const command =
    (name: Command) =>
    async (id: string, commandOptions?: RetryOptions): Promise<Report> => {
      const { wait = true, fields, onlyIf, ...waitOptions } = readOptions(commandOptions, 'command');
      await sendCommand(context, readId(id), name, fields, onlyIf);
      return wait ? waitForOutcome(context, readId(id), waitOptions) : report(id);
    };

  return {
    taskQueue: context.taskQueue,
    submit: (submission) => submit(context, submission),
    report,
    wait: async (id, waitOptions) => waitForOutcome(context, readId(id), readOptions(waitOptions, 'wait')),
    list: async (filter) => list(context, readOptions(filter, 'list')),
    overview: () => overview(context),
    retry: command('retry'),
    skip: command('skip'),
    abandon: command('abandon'),
    subscribe: (request) => subscribe(context, request),
    unsubscribe: (request) => unsubscribe(context, request),
    publicKey: () => runShortWorkflow(context, 'publicKey'),
    reindex: async (source, watch) => runReindex(context, source, readOptions(watch, 'reindex').onProgress),
    historyUrl: async (id) => historyUrl(context, readId(id), options.uiUrl ?? (env.PILCROW_UI_URL || undefined)),
    hasWorker: () => hasWorker(context, context.taskQueue),
    async close() {
      (await blobs?.catch(() => undefined))?.close();
      await temporal.connection.close();
    },
  };
}
