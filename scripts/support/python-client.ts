import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, rmSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';

const VERSION = '0.1.35';

export async function run(command: string, args: string[], env = process.env): Promise<void> {
  const [code] = await once(spawn(command, args, { stdio: 'inherit', env }), 'exit');
  if (code !== 0) throw new Error(`${command} ${args.join(' ')} failed.`);
}

/** Returns the Python of a virtual environment that has elo-indexserver-client. */
export async function installPythonClient(): Promise<string> {
  const cache = process.env.XDG_CACHE_HOME || process.env.LOCALAPPDATA || join(homedir(), '.cache');
  const venv = join(cache, 'pilcrow', `elo-indexserver-client-${VERSION}`);
  const isWindows = process.platform === 'win32';
  const python = join(venv, isWindows ? 'Scripts/python.exe' : 'bin/python');
  const finished = join(venv, 'installed');
  if (existsSync(finished) && existsSync(python)) return python;
  rmSync(venv, { recursive: true, force: true });
  await run(isWindows ? 'python' : 'python3', ['-m', 'venv', venv]);
  const requirement = `elo-indexserver-client==${VERSION}`;
  await run(python, ['-m', 'pip', 'install', '-q', '--disable-pip-version-check', requirement]);
  writeFileSync(finished, '');
  return python;
}
