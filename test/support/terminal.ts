import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { onTestFinished } from 'vitest';
import { packageFile } from '../../adapters/package-files';

const RELAY = 'import os, pty, sys; sys.exit(os.WEXITSTATUS(pty.spawn(sys.argv[1:])))';

/** Node cannot open a pseudo-terminal by itself, so Python does. */
export const hasTerminal = spawnSync('python3', ['-c', 'import pty']).status === 0;
if (!hasTerminal) process.stderr.write('Skipped the tests on a terminal: they need python3 with its module pty.\n');

/** The built command on a real pseudo-terminal. `screen` is all that it has shown. */
export function spawnOnTerminal(args, { env, cwd }) {
  const child = spawn('python3', ['-c', RELAY, process.execPath, packageFile('dist', 'cli', 'main.js'), ...args], {
    cwd,
    env: { PATH: process.env.PATH, ...env },
    stdio: ['pipe', 'pipe', 'inherit'],
  });
  // The command then gets SIGHUP.
  onTestFinished(() => void child.kill('SIGKILL'));
  const terminal = {
    screen: '',
    type: (keys) => void child.stdin.write(keys),
    ended: once(child, 'close').then(([code]) => ({ code, screen: terminal.screen })),
  };
  child.stdout.setEncoding('utf8').on('data', (text) => {
    terminal.screen += text;
  });
  return terminal;
}
