// `entries`, `shared` and `reset-push`, which work on the database without Temporal.
import { VAPID_KEY_SETTING, withStore } from '../adapters/store';
import { loadConfig } from '../config';
import { UsageError } from '../contract/errors';
import { DEFAULT_CONFIG, findConfigFile, readStorageSettings } from './config-file';
import { EXIT, note, print, printJson, table } from './output';

interface EntriesFlags {
  config?: string;
  search?: string;
  limit?: number;
  json?: boolean;
}

export async function runEntries(source: string, { config: flag, json, ...filter }: EntriesFlags): Promise<number> {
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

const SHARED_USAGE = 'Use "shared get [NAME]", "shared set NAME VALUE" or "shared unset NAME".';

export async function runShared(
  action: string,
  name: string | undefined,
  text: string | undefined,
  flags: { config?: string; json?: boolean },
): Promise<number> {
  const { database, sharedStore: initial } = await readStorageSettings(flags.config);
  if (action === 'set' && name && text !== undefined) {
    await withStore(database, (store) => store.shared.set(name, parseValue(text)));
    return EXIT.ok;
  }
  if (action === 'unset' && name && text === undefined) {
    await withStore(database, (store) => store.shared.unset(name));
    return EXIT.ok;
  }
  if (action !== 'get' || text !== undefined) throw new UsageError(SHARED_USAGE);

  const values = await withStore(database, (store) => store.shared.all(initial));
  if (name !== undefined && !Object.hasOwn(values, name)) {
    note(`There is no shared value "${name}".`);
    return EXIT.notFiled;
  }
  const value = name === undefined ? values : values[name];
  if (typeof value === 'string' && !flags.json) print(value);
  else printJson(value);
  return EXIT.ok;
}

/** Parses JSON, but keeps as text what is not JSON and a number that would change its spelling, such as 1.10. */
function parseValue(text: string): unknown {
  try {
    const value: unknown = JSON.parse(text);
    return typeof value === 'number' && String(value) !== text ? text : value;
  } catch {
    return text;
  }
}

export async function runResetPush({ config, yes }: { config?: string; yes?: boolean }): Promise<number> {
  if (!yes)
    throw new UsageError('This ends every subscription, and each device has to subscribe again. Add --yes to go on.');
  await withStore((await readStorageSettings(config)).database, async (store) => {
    await store.subscriptions.removeAll();
    await store.settings.unset(VAPID_KEY_SETTING);
  });
  print('The VAPID public key and all subscriptions are forgotten. The next worker to start brings the new key.');
  return EXIT.ok;
}
