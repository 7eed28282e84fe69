// The log of `dev`: a short line for each event, where a worker in production writes JSON.
import type { DestinationStream } from 'pino';
import { prettyFactory } from 'pino-pretty';
import type { Problem } from '../contract/report';
import { oneLine } from './output';

interface LoggedError {
  stack?: string;
  type?: string;
}

/** What the SDK adds to its lines, and the Temporal UI shows better. */
const NOISE = [
  ...['pid', 'hostname', 'sdkComponent', 'namespace', 'taskQueue', 'isLocal', 'durationMs', 'target', 'spanContext'],
  ...['runId', 'workflowRunId', 'activityRunId', 'workflowType', 'activityId'],
];
/** The SDK logs these at each start and stop, for each task queue. */
const ROUTINE = /^(Worker state changed|Workflow bundle created)$/;

export function readableLog(stream: { write(text: string): unknown; isTTY?: boolean }): DestinationStream {
  const format = prettyFactory({
    colorize: stream.isTTY === true && !process.env.NO_COLOR,
    translateTime: 'SYS:HH:MM:ss',
    singleLine: true,
    ignore: NOISE.join(','),
  });
  return {
    write(line) {
      const {
        msg = '',
        submissionId,
        workflowId,
        error,
        errors,
        warning,
        problems,
        ...rest
      } = JSON.parse(line, escapeTexts);
      if (ROUTINE.test(msg)) return;
      const subject = submissionId ?? workflowId;
      const text = [subject, msg, error?.message ?? (typeof error === 'string' && error)].filter(Boolean).join(': ');
      const details = [
        ...[errors, warning, problems].flat().filter(Boolean).map(problemText),
        ...framesOf(error ?? {}),
      ];
      stream.write(format({ ...rest, msg: text }) + details.map((detail) => `    ${detail}\n`).join(''));
    },
  };
}

function problemText(problem: Problem | string): string {
  if (typeof problem === 'string') return problem;
  const { code, step, subject, message } = problem;
  return code ? `${code} in ${step}${subject ? ` (${subject})` : ''}: ${message}` : JSON.stringify(problem);
}

function escapeTexts(_key: string, value: unknown): unknown {
  if (typeof value === 'string') return oneLine(value);
  if (typeof value !== 'object' || value === null || Array.isArray(value)) return value;
  return Object.fromEntries(Object.entries(value).map(([name, member]) => [oneLine(name), member]));
}

/** An activity's own failure says all in its message. Only an unexpected exception, its cause, needs a stack. */
function framesOf({ type, stack = '' }: LoggedError): string[] {
  const relevant = type === 'ApplicationFailure' ? (stack.split('\\ncaused by: ')[1] ?? '') : stack;
  return relevant
    .split('\\n    at ')
    .slice(1)
    .map((frame) => `at ${frame}`);
}
