import { type SpawnOptionsWithoutStdio, spawn } from 'node:child_process';
import { once } from 'node:events';
import { packageFile } from '../../adapters/package-files';
import type { CleanupStack } from '../../worker/cleanup-stack';
import type { Workspace } from './workspace';

export const CLI: string = packageFile('dist', 'cli', 'main.js');

export interface RunningProcess {
  pid: number | undefined;
  /** Resolves to the first match in its output, and rejects if the process ends without one. */
  printed(pattern: RegExp): Promise<RegExpExecArray>;
  /** Resolves to the last part of its stdout and stderr, whatever the exit code. */
  ended: Promise<string>;
  /** Sends the signal, and resolves like `ended`. */
  stop(signal?: NodeJS.Signals): Promise<string>;
  /** Resolves to the whole of stdout. Any exit code but 0 is an error that holds the output. */
  succeeded(): Promise<string>;
}

const KEPT_OUTPUT = 20_000;

export function startProcess(
  cleanup: CleanupStack,
  command: string[],
  options: SpawnOptionsWithoutStdio,
): RunningProcess {
  const [program = '', ...args] = command;
  const child = spawn(program, args, { ...options, stdio: ['ignore', 'pipe', 'pipe'] });
  let stdout = '';
  let output = '';
  for (const stream of [child.stdout, child.stderr]) {
    stream.setEncoding('utf8').on('data', (text) => {
      if (stream === child.stdout) stdout += text;
      output = (output + text).slice(-KEPT_OUTPUT);
      child.emit('output');
    });
  }
  const ended = once(child, 'close').then(() => output);
  const stop = (signal: NodeJS.Signals = 'SIGTERM'): Promise<string> => {
    child.kill(signal);
    return ended;
  };
  cleanup.add(() => stop('SIGKILL'));
  const failure = (how: string): Error =>
    new Error(`${command.join(' ')} in ${options.cwd ?? process.cwd()} ended ${how}:\n${output}`);

  async function printed(pattern: RegExp): Promise<RegExpExecArray> {
    for (let hasEnded = false; ; ) {
      const match = pattern.exec(output);
      if (match) return match;
      if (hasEnded) throw failure('early');
      hasEnded = await Promise.race([once(child, 'output').then(() => false), ended.then(() => true)]);
    }
  }

  async function succeeded(): Promise<string> {
    await ended;
    if (child.exitCode !== 0) throw failure(`with ${child.exitCode ?? child.signalCode}`);
    return stdout;
  }
  return { pid: child.pid, printed, ended, stop, succeeded };
}

export function startNode(cleanup: CleanupStack, args: string[], env: Record<string, string> = {}): RunningProcess {
  return startProcess(cleanup, [process.execPath, ...args], { env: { PATH: process.env.PATH, ...env } });
}

/** The worker logs at its default level, as it would in production. */
export async function startWorkerProcess(
  cleanup: CleanupStack,
  { config, env }: Workspace,
  nodeFlags: string[] = [],
): Promise<RunningProcess> {
  const worker = startNode(cleanup, [...nodeFlags, CLI, 'worker', '--config', config], {
    ...env,
    PILCROW_LOG_LEVEL: 'info',
  });
  await worker.printed(/The worker is ready/);
  return worker;
}
