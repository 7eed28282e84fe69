import type { Logger as SdkLogger } from '@temporalio/worker';
import { LRUCache } from 'lru-cache';
import { type DestinationStream, destination, type Logger, levels, pino, stdSerializers, stdTimeFunctions } from 'pino';
import type { Environment } from '../config/storage';
import { UsageError } from '../contract/errors';
import { isSubmissionWorkflowId, submissionIdOf } from '../contract/names';
import { printable } from '../contract/printable';
import { toWellFormedJson } from '../contract/well-formed';

type Meta = Record<string, unknown>;

interface Activation {
  jobs?: { initializeWorkflow?: { workflowId?: string; parentWorkflowInfo?: { workflowId?: string } } }[];
}

/** Several times as many runs and attempts as a worker has in hand. */
const REMEMBERED_OWNERS = 10_000;
/** The SDK logs this at every start. It is expected, so it is hidden. */
const IDLE_POLLER_NOTICE = /^No (workflows|Nexus services) registered, not polling/;

/** JSON lines, by default on stderr, which leaves stdout to results. */
export function createLogger(env: Environment, defaultLevel = 'info', stream?: DestinationStream): Logger {
  const level = env.PILCROW_LOG_LEVEL?.toLowerCase() || defaultLevel;
  if (level !== 'silent' && !Object.hasOwn(levels.values, level)) {
    throw new UsageError(`PILCROW_LOG_LEVEL must be silent or one of ${Object.keys(levels.values).join(', ')}.`);
  }
  const options = {
    level,
    timestamp: stdTimeFunctions.isoTime,
    serializers: { error: stdSerializers.err },
    hooks: { streamWrite: (line: string) => printable(toWellFormedJson(line)) },
  };
  const logger = pino(options, stream ?? destination({ dest: 2, sync: true }));
  takeOverWarnings(logger);
  return logger;
}

/** Node's own listener would print them as plain text between the JSON lines. The host's listeners stay. */
function takeOverWarnings(logger: Logger): void {
  const printer = process.listeners('warning').find(({ name }) => name === 'onWarning');
  if (!printer) return;
  process.off('warning', printer).on('warning', ({ name, message }) => logger.warn({ warning: name }, message));
}

/** Carries the SDK's own lines, and those of workflows and activities, into pino. */
export function toSdkLogger(logger: Logger): SdkLogger {
  const ownerOf = trackOwners();
  const log: SdkLogger['log'] = (level, message, meta: Meta = {}) => {
    const submissionId = ownerOf(meta);
    // The SDK's traces, like `task`, hold whole payloads. A task token lets its holder complete the activity.
    if (level === 'TRACE' || IDLE_POLLER_NOTICE.test(message)) return;
    const { task: _task, taskToken: _token, task_token: _coreToken, ...rest } = meta;
    logger[level.toLowerCase() as Lowercase<typeof level>]({ ...rest, submissionId }, message);
  };
  return {
    log,
    trace: (message, meta) => log('TRACE', message, meta),
    debug: (message, meta) => log('DEBUG', message, meta),
    info: (message, meta) => log('INFO', message, meta),
    warn: (message, meta) => log('WARN', message, meta),
    error: (message, meta) => log('ERROR', message, meta),
  };
}

/** Finds the submission that a line is about. Some lines have only a run or task id, which an earlier line maps to it. */
function trackOwners(): (meta: Meta) => string | undefined {
  const owners = new LRUCache<string, string>({ max: REMEMBERED_OWNERS });
  return (meta) => {
    const start = (meta as Activation).jobs?.find((job) => job.initializeWorkflow)?.initializeWorkflow;
    const workflowId = [meta.workflowId, meta.workflow_id, start?.workflowId, start?.parentWorkflowInfo?.workflowId]
      .filter(isText)
      .find(isSubmissionWorkflowId);
    const keys = [meta.runId, meta.run_id, meta.workflowRunId, meta.taskToken, meta.task_token].filter(isText);
    const owner = [
      meta.submissionId,
      workflowId && submissionIdOf(workflowId),
      ...keys.map((key) => owners.get(key)),
    ].find(isText);
    if (owner !== undefined) for (const key of keys) owners.set(key, owner);
    return owner;
  };
}

function isText(value: unknown): value is string {
  return typeof value === 'string';
}
