import { withStore } from '../adapters/store';
import { loadConfig } from '../config';
import { UsageError } from '../contract/errors';
import { DEFAULT_CONFIG, findConfigFile } from './config-file';
import { EXIT } from './exit-codes';
import { note, print, printJson, table } from './output';

interface Flags {
  config?: string;
  search?: string;
  limit?: number;
  json?: boolean;
}

export async function run(source: string, { config: flag, json, ...filter }: Flags): Promise<number> {
  const { sources, storage } = await loadConfig(findConfigFile(flag) ?? DEFAULT_CONFIG);
  if (!sources.has(source))
    throw new UsageError(
      `No source "${source}" is configured. There are: ${[...sources.keys()].join(', ') || 'none'}.`,
    );
  const entries = await withStore(storage.database, (store) => store.entries.find(source, filter));
  entries.sort((a, b) => a.name.localeCompare(b.name));
  if (json) printJson(entries);
  else if (entries.length === 0) note('No entry matches.');
  else print(table([['KEY', 'NAME'], ...entries.map(({ key, name }) => [key, name])]));
  return EXIT.ok;
}
