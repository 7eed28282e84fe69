import {
  ACCESS_DENIED,
  findByPath,
  formatPath,
  hasCode,
  type Ix,
  kindOf,
  openEloConnection,
  ROOT_ID,
  readMask,
  readSord,
  requireWorkflowTemplate,
  type Sord,
} from '../../adapters/elo';
import type { Connection } from '../../config/types';
import { UsageError } from '../../contract/errors';
import { type CheckResult, type ProbeContext, runCheck } from './check';
import { CHECKS, constants, createFolder, login } from './checks';
import { cleanUp } from './clean-up';
import { Interruption, whatHappened } from './outcomes';
import { Scratch } from './scratch';
import { watched } from './watch';

export type { CheckResult } from './check';

export interface ProbeOptions {
  /** The path of an existing folder, in which the scratch folder is made. */
  within: string[];
  mask?: string;
  workflow?: string;
  /** Ends the probe after the request that is under way. It still cleans up. */
  signal?: AbortSignal;
  /** Called with the scratch folder's name before anything is written. */
  onStart?(folderName: string): void;
  onResult?(result: CheckResult): void;
}

export const CHECK_IDS: string[] = [login, constants, createFolder, ...CHECKS, cleanUp].map(({ id }) => id);

/** Tries what Pilcrow assumes of ELO. It throws a `UsageError`, having written nothing, if an option names nothing in ELO. */
export async function probe(connection: Connection, options: ProbeOptions): Promise<CheckResult[]> {
  const elo = openEloConnection(connection);
  const ix: Ix = watched(elo.for({}), options.signal, () =>
    scratch.doubts.add('A write got no answer, and ELO may still carry it out.'),
  );
  const scratch = new Scratch(ix, options.within);
  const results: CheckResult[] = [];
  const record = (result: CheckResult): boolean => {
    results.push(result);
    options.onResult?.(result);
    return result.status === 'holds';
  };

  async function runChecks(): Promise<void> {
    if (!record(await runCheck(login, ix)) || !record(await runCheck(constants, ix))) return;
    const { parent, ...chosen } = await resolveOptions(ix, options);
    options.onStart?.(scratch.name);
    if (!record(await runCheck(createFolder, { scratch, parent }))) return;
    const made = new Map<unknown, Promise<unknown>>();
    const context: ProbeContext = {
      ix,
      scratch,
      ...chosen,
      shared<T>(make: (context: ProbeContext) => Promise<T>) {
        if (!made.has(make)) made.set(make, make(context));
        return made.get(make) as Promise<T>;
      },
    };
    for (const check of CHECKS) if (!options.signal?.aborted) record(await runCheck(check, context));
  }

  let cleaned: CheckResult;
  try {
    await runChecks();
  } catch (error) {
    if (!(error instanceof Interruption)) throw error;
  } finally {
    cleaned = await runCheck(cleanUp, { ix: watched(elo.for({})), scratch });
    await elo.close();
  }
  const detail = options.signal?.aborted ? new Interruption().message : `It needs "${results.at(-1)?.id}" to hold.`;
  for (const id of CHECK_IDS.slice(results.length, -1)) record({ id, status: 'skipped', detail });
  record(cleaned);
  return results;
}

async function resolveOptions(
  ix: Ix,
  { within, mask, workflow }: ProbeOptions,
): Promise<Pick<ProbeContext, 'mask' | 'workflowTemplate'> & { parent: Sord }> {
  const parent = await lookUp('--in', within.length > 0 ? findByPath(ix, within) : readSord(ix, ROOT_ID));
  if (!parent || parent.deleted || kindOf(parent) !== 'folder') {
    throw new UsageError(
      `--in: ELO has no folder ${formatPath(within)} that this account can see. The probe does not create it. ` +
        'Separate the folders of a path with ¶.',
    );
  }
  if (workflow !== undefined) {
    await lookUp('--workflow', requireWorkflowTemplate(ix, workflow), `workflow template "${workflow}"`);
  }
  const found = mask === undefined ? undefined : await lookUp('--mask', readMask(ix, mask), `mask "${mask}"`);
  return { parent, mask: found, workflowTemplate: workflow };
}

async function lookUp<T>(flag: string, request: Promise<T>, subject?: string): Promise<T> {
  try {
    return await request;
  } catch (error) {
    if (error instanceof Interruption) throw error;
    if (hasCode(error, 'mask-not-found', 'workflow-template-not-found')) {
      throw new UsageError(`${flag}: ELO has no ${subject} that this account can see.`);
    }
    if (hasCode(error, ACCESS_DENIED))
      throw new UsageError(`${flag}: The account may not read it. ${whatHappened(error)}`);
    throw new Error(`${flag} could not be looked up in ELO. ${whatHappened(error)} Nothing was written.`);
  }
}
