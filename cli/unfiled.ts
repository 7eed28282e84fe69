import { resolve } from 'node:path';
import { openBlobStore } from '../adapters/blobs';
import { withMarksProtected } from '../adapters/blobs/owner';
import { withStore } from '../adapters/store';
import { connectToTemporal } from '../adapters/temporal/connect';
import { identifyInstallation } from '../adapters/temporal/installation';
import { resolveTemporal } from '../adapters/temporal/settings';
import { UsageError } from '../contract/errors';
import { saveUnfiled } from '../diagnostics/save-unfiled';
import { discardUnfiled, listUnfiled, type Stores, type UnfiledFile } from '../diagnostics/unfiled';
import { requireOwnStores } from '../worker/ownership';
import { readStorageSettings } from './config-file';
import { EXIT, note, oneLine, print, printJson, table } from './output';

interface Flags {
  config?: string;
  save?: string;
  discard?: string;
  json?: boolean;
}

const NOTHING = 'No file is left over from a submission whose history has expired.';

export async function runUnfiled({ config, save, discard, json }: Flags): Promise<number> {
  if (save !== undefined && discard !== undefined) throw new UsageError('Give either --save or --discard.');
  if (save === '') throw new UsageError('--save needs a folder.');
  const storage = await readStorageSettings(config);
  const settings = resolveTemporal({});
  const temporal = await connectToTemporal(settings);
  try {
    // Another installation's Temporal knows none of the histories, so every waiting file would look left over.
    const ours = await identifyInstallation(temporal, settings.connection.address, settings.taskQueue);
    await requireOwnStores(temporal, ours, storage);
    // A mistyped folder must not be created, and then look as if nothing were left.
    const blobs = await openBlobStore(storage.blobs, { mayCreate: false });
    return await withStore(storage.database, (store) => {
      const stores = { store, blobs: withMarksProtected(blobs), temporal };
      if (discard !== undefined) return runDiscard(stores, discard, json);
      return save === undefined ? runList(stores, json) : runSave(stores, resolve(save), json);
    }).finally(() => blobs.close());
  } finally {
    await temporal.connection.close();
  }
}

async function runList(stores: Stores, json: boolean | undefined): Promise<number> {
  const files = await listUnfiled(stores);
  const rows = files.map((file) => [
    file.id,
    file.form ?? '',
    labelOf(file),
    String(file.size),
    file.storedAt.replace(/\.\d+Z$/, 'Z'),
  ]);
  if (json) printJson(files);
  else if (rows.length === 0) note(NOTHING);
  else print(table([['ID', 'FORM', 'FILE', 'BYTES', 'STORED'], ...rows]));
  return EXIT.ok;
}

/** One file that fails does not keep the others from being saved. */
async function runSave(stores: Stores, folder: string, json: boolean | undefined): Promise<number> {
  const results: (UnfiledFile & { savedAs?: string; error?: string })[] = [];
  for (const file of await listUnfiled(stores)) {
    try {
      const savedAs = await saveUnfiled(stores.blobs, file, folder);
      results.push({ ...file, savedAs });
      if (!json) print(oneLine(savedAs));
    } catch (error) {
      const { message } = error as Error;
      results.push({ ...file, error: message });
      note(oneLine(`${JSON.stringify(labelOf(file))} of ${file.id} was not saved: ${message}`));
    }
  }
  if (json) printJson(results);
  else if (results.length === 0) note(NOTHING);
  return results.some(({ error }) => error !== undefined) ? EXIT.notFiled : EXIT.ok;
}

async function runDiscard(stores: Stores, id: string, json: boolean | undefined): Promise<number> {
  const files = await discardUnfiled(stores, id);
  if (json) printJson(files);
  else for (const file of files) print(oneLine(`Discarded ${JSON.stringify(labelOf(file))} of ${id}.`));
  if (files.length > 0) return EXIT.ok;
  note(oneLine(`Nothing was discarded: "${id}" has no unfiled file, or its history has not expired.`));
  return EXIT.notFiled;
}

function labelOf({ name, key }: UnfiledFile): string {
  return name ?? key;
}
