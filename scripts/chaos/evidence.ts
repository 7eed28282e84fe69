import { cp, mkdir, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { packageFile } from '../../adapters/package-files';
import type { PlayedScenario } from './audit';
import type { Findings } from './findings';

export interface Evidence {
  findings: Findings;
  scenarios: PlayedScenario[];
  /** The last lines of each worker process. */
  logs: string[];
  /** The folders with Temporal's and Pilcrow's databases, by name. Their owners must have stopped. */
  folders: Record<string, string>;
}

/** Keeps what it takes to debug the findings, in place of this seed's last evidence. Returns the folder. */
export async function keepEvidence(seed: string, { findings, scenarios, logs, folders }: Evidence): Promise<string> {
  const folder = packageFile('.pilcrow', 'chaos', `seed-${encodeURIComponent(seed)}`);
  await rm(folder, { recursive: true, force: true });
  await mkdir(folder, { recursive: true });
  const write = (name: string, lines: string[]): Promise<void> =>
    writeFile(join(folder, name), `${lines.join('\n')}\n`);

  await write(
    'findings.txt',
    findings.faults.map(({ fault, line }) => `${fault}: ${line}`),
  );
  await write('workers.log', logs);
  for (const { cases, events, ...scenario } of scenarios) {
    const submissions = cases.map(({ id, form, fields }) => ({ id, form, fields }));
    const lines = [scenario, ...submissions, ...events].map((line) => JSON.stringify(line));
    await write(`${cases.map(({ id }) => id).join('-')}.jsonl`, lines);
  }
  for (const [name, source] of Object.entries(folders)) await cp(source, join(folder, name), { recursive: true });
  return folder;
}
