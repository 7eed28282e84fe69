// `shared get`, `shared set` and `shared unset`.

import { withStore } from '../adapters/store';
import { UsageError } from '../contract/errors';
import { readStorageSettings } from './config-file';
import { EXIT } from './exit-codes';
import { note, print, printJson } from './output';

const USAGE = 'Use "shared get [NAME]", "shared set NAME VALUE" or "shared unset NAME".';

export async function run(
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
  if (action !== 'get' || text !== undefined) throw new UsageError(USAGE);

  const values = { ...initial, ...(await withStore(database, (store) => store.shared.all())) };
  if (name !== undefined && !Object.hasOwn(values, name)) {
    note(`There is no shared value "${name}".`);
    return EXIT.notFiled;
  }
  const value = name === undefined ? values : values[name];
  if (typeof value === 'string' && !flags.json) print(value);
  else printJson(value);
  return EXIT.ok;
}

/** JSON is taken as JSON, except a number that would lose its spelling, such as 1.10. Anything else is text. */
function parseValue(text: string): unknown {
  try {
    const value: unknown = JSON.parse(text);
    return typeof value === 'number' && String(value) !== text ? text : value;
  } catch {
    return text;
  }
}
