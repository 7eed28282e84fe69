import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { HOST } from './ports';

const KEPT_OUTPUT = 4_000;
const STOP_GRACE_MS = 3_000;
const WINDOWS = process.platform === 'win32';

export interface ServerProcess {
  pid: number;
  /** Resolves when the CLI prints its addresses, which it does once it holds its ports. */
  listening: Promise<unknown>;
  /** Resolves when the process has ended, with how it did and its last output. */
  ended: Promise<string>;
  stop(): Promise<void>;
}

/**
 * The server does not receive the terminal's Ctrl-C, so that a worker can shut down first, but it ends with this process.
 * On Windows a hidden console and Node's job object ensure that; elsewhere a process group and a watchdog do.
 */
export async function spawnServer(path: string, args: string[]): Promise<ServerProcess> {
  const child = spawn(path, args, { detached: !WINDOWS, windowsHide: true, stdio: ['ignore', 'pipe', 'pipe'] });
  const { pid } = child;
  if (pid === undefined) {
    const [error] = await once(child, 'error');
    throw new Error(`Cannot run ${path}: ${error.message}`, { cause: error });
  }
  // If there is no shell, the server runs without a watchdog.
  const watchdog = WINDOWS ? undefined : spawnWatchdog(pid).on('error', () => {});

  let output = '';
  for (const stream of [child.stdout, child.stderr]) {
    stream.setEncoding('utf8').on('data', (text: string) => {
      output = (output + text).slice(-KEPT_OUTPUT);
    });
  }
  const ended = once(child, 'close').then(([code, signal]) => {
    watchdog?.kill('SIGKILL');
    return `${signal ?? `exit code ${code}`}\n${output}`.trim();
  });

  async function stop(): Promise<void> {
    child.kill('SIGTERM');
    const force = setTimeout(() => (watchdog?.pid ? watchdog.stdin?.end() : child.kill('SIGKILL')), STOP_GRACE_MS);
    await ended;
    clearTimeout(force);
  }
  return { pid, listening: once(child.stdout, 'data'), ended, stop };
}

/** Kills the process group when its input ends. The kernel ends that input when this process dies, even by SIGKILL. */
function spawnWatchdog(group: number): ChildProcess {
  return spawn('/bin/sh', ['-c', 'read line; kill -s KILL -- "-$1"', 'pilcrow-watchdog', String(group)], {
    detached: true,
    stdio: ['pipe', 'ignore', 'ignore'],
  });
}

const dynamicConfig = (setting: string): string[] => ['--dynamic-config-value', setting];

export const NO_VERSION_CHECK = dynamicConfig('frontend.enableServerVersionCheck=false');

export function serverArguments(port: number, uiPort: number | undefined, dbFile: string | undefined): string[] {
  const ui = ['--ui-ip', HOST, '--ui-port', String(uiPort), '--ui-disable-news-fetch'];
  // With SQLite's default journal, a server on a file is five times slower than one in memory.
  const pragmas = ['--sqlite-pragma', 'journal_mode=WAL', '--sqlite-pragma', 'synchronous=NORMAL'];
  return [
    ...['server', 'start-dev', '--ip', HOST, '--port', String(port)],
    ...(uiPort === undefined ? ['--headless'] : ui),
    ...(dbFile === undefined ? [] : ['--db-filename', dbFile, ...pragmas]),
    ...NO_VERSION_CHECK,
    // Both shorten the pause between one activity and the next.
    ...dynamicConfig('history.transferProcessorMaxPollRPS=1000'),
    ...dynamicConfig('system.enableActivityEagerExecution=true'),
    // Otherwise no timer or retry fires in less than a second.
    ...dynamicConfig('history.timerProcessorMaxTimeShift="20ms"'),
    // Timers are then read many times a second. The server would take that for a stuck reader, and move them to a
    // second one that gets only the reads left over, so that they fire minutes late.
    ...dynamicConfig('history.queueReaderStuckCriticalAttempts=0'),
    ...dynamicConfig('history.timerProcessorMaxPollRPS=1000'),
  ];
}
