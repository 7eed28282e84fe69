import { strayCharacterHints } from '../adapters/elo';
import { type Config, loadConfig } from '../config';
import type { Connection } from '../config/types';
import { UsageError } from '../contract/errors';
import { CHECK_IDS, type CheckResult, probe } from '../diagnostics/probe';
import { splitFixedPath } from '../planning';
import { EXIT, note, oneLine, print, printJson } from './output';
import { stopSignal } from './servers';

interface ProbeFlags {
  config: string;
  in: string;
  connection?: string;
  mask?: string;
  workflow?: string;
  json?: boolean;
}

const ID_WIDTH = Math.max(...CHECK_IDS.map((id) => id.length));

export async function runProbe(flags: ProbeFlags): Promise<number> {
  for (const name of ['in', 'connection', 'mask', 'workflow'] as const) {
    if (flags[name]?.trim() === '') throw new UsageError(`--${name} is empty.`);
  }
  const connection = chooseConnection(await loadConfig(flags.config), flags);
  const interruption = new AbortController();
  void stopSignal().then(() => {
    note('Stopping after this request, and cleaning up.');
    interruption.abort();
  });

  const checks = await probe(connection, {
    within: splitFixedPath(flags.in),
    mask: flags.mask,
    workflow: flags.workflow,
    signal: interruption.signal,
    onStart: (name) => note(`Working in the new folder ${name}.`),
    onResult: flags.json ? undefined : (result) => print(lineOf(result)),
  });

  if (checks.some(({ id, status }) => id === 'login' && status === 'fails'))
    for (const hint of strayCharacterHints(connection)) note(hint);
  const count = (status: CheckResult['status']): number => checks.filter((check) => check.status === status).length;
  if (flags.json) printJson({ checks });
  else print(`\nHold: ${count('holds')}, fail: ${count('fails')}, skipped: ${count('skipped')}.`);
  if (count('fails') > 0) return EXIT.notFiled;
  return interruption.signal.aborted ? EXIT.interrupted : EXIT.ok;
}

function chooseConnection({ connections }: Config, { config: file, connection: id }: ProbeFlags): Connection {
  const [first] = connections.values();
  if (!first) throw new UsageError(`${file} has no ELO connection.`);
  if (id === undefined && connections.size === 1) return first;
  const chosen = id === undefined ? undefined : connections.get(id);
  if (chosen) return chosen;
  const problem = id === undefined ? 'has several connections' : `has no connection "${id}"`;
  throw new UsageError(`${file} ${problem}. Choose one with --connection: ${[...connections.keys()].join(', ')}.`);
}

function lineOf({ id, status, detail }: CheckResult): string {
  const head = `${(status === 'fails' ? 'FAILS' : status).padEnd('skipped'.length)}  ${id.padEnd(ID_WIDTH)}  `;
  return head + oneLine(detail).replace(' Remedy: ', `\n${' '.repeat(head.length)}Remedy: `);
}
