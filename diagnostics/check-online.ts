import { existsSync } from 'node:fs';
import { rmdir } from 'node:fs/promises';
import { dirname } from 'node:path';
import { readSource, requireUnambiguous } from '../activities/submission/check-against-elo';
import { BlobStoreError, openBlobStore } from '../adapters/blobs';
import { probeBlobStore } from '../adapters/blobs/probe';
import {
  EloError,
  findByPath,
  formatPath,
  type Ix,
  maskFor,
  openEloConnection,
  readAccount,
  readMask,
  requireMaskChange,
  requireWorkflowTemplate,
} from '../adapters/elo';
import type { Config, ConfigProblem, Source } from '../config';
import { isUrl } from '../config/storage';
import { possibleAttributes, splitFixedPath } from '../planning';
import type { Form } from '../planning/form';
import { entryFieldWarnings, fileMaskWarnings, keyWarnings, searchKeyWarnings } from './check-keys';
import { lineWarnings, sourceLineWarnings } from './check-lines';

/** Reports on one part of the configuration. `attempt` turns ELO's refusal into an error and goes on. */
interface Inspection {
  ix: Ix;
  attempt<T>(key: string, request: () => Promise<T>): Promise<T | undefined>;
  warn(message: string): void;
}

/** Checks the configuration against ELO. It only reads. */
export async function checkOnline(config: Config, file: string): Promise<ConfigProblem[]> {
  const problems: ConfigProblem[] = [];
  for (const connection of config.connections.values()) {
    const elo = openEloConnection(connection);
    const inspect = (subject: string): Inspection => ({
      ix: elo.for({}),
      attempt: (key, request) =>
        request().catch((error) => {
          if (!(error instanceof EloError)) throw error;
          problems.push({ severity: 'error', file, message: `${subject}, ${key}: ${error.message}` });
          return undefined;
        }),
      warn: (message) => problems.push({ severity: 'warning', file, message: `${subject}: ${message}` }),
    });

    try {
      const { ix, attempt } = inspect(`Connection "${connection.id}"`);
      if (!(await attempt('login', () => ix.constants()))) continue;
      for (const form of config.forms.values()) {
        if (form.onSubmit.connection === connection.id) await checkForm(inspect(`Form "${form.id}"`), form);
      }
      for (const source of config.sources.values()) {
        if (source.connection !== connection.id) continue;
        problems.push(...(await checkSource(inspect(`Source "${source.id}"`), source)));
      }
    } finally {
      await elo.close();
    }
  }
  return problems;
}

/** Writes, reads, lists and deletes one small blob, as a worker does at its start. */
export async function checkBlobStore({ storage }: Config, file: string): Promise<ConfigProblem[]> {
  const created = isUrl(storage.blobs) ? [] : missingFolders(storage.blobs);
  try {
    const blobs = await openBlobStore(storage.blobs);
    await probeBlobStore(blobs).finally(() => blobs.close());
    return [];
  } catch (error) {
    if (!(error instanceof BlobStoreError)) throw error;
    return [{ severity: 'error', file, message: error.message }];
  } finally {
    // A check changes nothing. `rmdir` spares a folder that a worker has begun to use meanwhile.
    for (const folder of created) await rmdir(folder).catch(() => undefined);
  }
}

/** The folder and those above it that do not exist, innermost first. */
function missingFolders(folder: string): string[] {
  return existsSync(folder) || dirname(folder) === folder ? [] : [folder, ...missingFolders(dirname(folder))];
}

async function checkForm(inspection: Inspection, form: Form): Promise<void> {
  const { ix, attempt } = inspection;
  const { mode, mask: maskName, fileMask, workflow, sourcePath, within } = form.onSubmit;
  // A CREATE makes the folders that it lacks.
  if (mode !== 'CREATE' && within?.length) {
    await attempt('within', async () => {
      if (!(await findByPath(ix, within)))
        inspection.warn(`ELO has no folder ${formatPath(within)} yet, so every key is rejected.`);
    });
  }
  if (mode === 'DELETE') return;

  // A path with variables is known only at the time of a submission.
  const segments = sourcePath && !sourcePath.source.includes('{{') ? splitFixedPath(sourcePath.source) : undefined;
  const source = segments && (await attempt('sourcePath', () => readSource(ix, segments)));
  const mask = await attempt('mask', async () => {
    if (maskName !== undefined || (mode === 'CREATE' && !sourcePath)) return maskFor(ix, 'folder', maskName);
    return source && readMask(ix, source.mask);
  });
  if (mask) {
    if (source) await attempt('mask', async () => requireMaskChange(await readMask(ix, source.mask), mask));
    await attempt('fields', async () => requireUnambiguous(possibleAttributes(form), mask));
    for (const warning of [...keyWarnings(form, mask), ...lineWarnings(form, mask, ix.keepsUnreadableLines)])
      inspection.warn(warning);
  }
  const documentMask = await attempt('fileMask', () => maskFor(ix, 'document', fileMask));
  for (const warning of documentMask ? fileMaskWarnings(documentMask) : []) inspection.warn(warning);
  if (workflow) await attempt('workflow', () => checkWorkflow(inspection, workflow));
}

async function checkWorkflow({ ix, warn }: Inspection, template: string): Promise<void> {
  await requireWorkflowTemplate(ix, template);
  const { seesAllWorkflows } = await readAccount(ix);
  if (seesAllWorkflows) return;
  const lacks = seesAllWorkflows === false ? 'lacks' : 'may lack';
  warn(
    `The account "${ix.account}" ${lacks} the right "workflow controller", so a start whose reply is lost may block.`,
  );
}

/** Resolves to the warnings that have a line. */
async function checkSource({ ix, attempt, warn }: Inspection, source: Source): Promise<ConfigProblem[]> {
  const { mask: name } = source;
  const mask = name === undefined ? undefined : await attempt('mask', () => readMask(ix, name));
  for (const warning of mask ? [...searchKeyWarnings(source, mask), ...sourceLineWarnings(source, mask)] : [])
    warn(warning);
  return mask ? entryFieldWarnings(source, mask) : [];
}
