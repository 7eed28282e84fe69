// `retry`, `skip` and `abandon`, for one submission or in bulk.
import { CommandRefusedError, type Pilcrow } from '../client';
import { UsageError } from '../contract/errors';
import type { Command } from '../contract/report';
import { type BulkFlags, inBulk } from './bulk';
import type { Order } from './bulk/rules';
import { follow, show, withClient } from './client';
import { type CorrectionFlags, readCorrection } from './input-files';
import { EXIT, exitCodeOf, note, oneLine } from './output';

type Flags = Order['filter'] & BulkFlags & CorrectionFlags;

export async function runCommand(
  id: string | undefined,
  flags: Flags,
  subcommand: { name(): Command },
): Promise<number> {
  const command = subcommand.name();
  const { status, form, code, step, incomplete } = flags;
  const filter = { status, form, code, step, incomplete };
  const hasFilter = Object.values(filter).some((value) => value !== undefined);
  if (id === undefined ? !status && !incomplete : hasFilter) {
    const selectors = command === 'retry' ? '--status or --incomplete' : '--status';
    throw new UsageError(
      `Give either one id, or ${selectors} (and perhaps --form, --code or --step) to ${command} in bulk.`,
    );
  }
  if (id === undefined) {
    if (flags.set || flags.data !== undefined)
      throw new UsageError('--set and --data correct one submission. Give its id instead of a filter.');
    return withClient((pilcrow) => inBulk(pilcrow, { command, filter }, flags));
  }
  if (flags.dryRun) throw new UsageError(`--dry-run is for a ${command} in bulk. Nothing was done.`);
  const fields = await readCorrection(flags);
  return withClient((pilcrow) => forOne(pilcrow, command, id, fields, flags));
}

async function forOne(
  pilcrow: Pilcrow,
  command: Command,
  id: string,
  fields: Record<string, unknown> | undefined,
  flags: Flags,
): Promise<number> {
  try {
    const report = await (command === 'retry'
      ? pilcrow.retry(id, { fields, wait: false })
      : pilcrow[command](id, { wait: false }));
    return await (flags.wait ? follow(pilcrow, id, flags.json) : show(pilcrow, report, flags));
  } catch (error) {
    if (!(error instanceof CommandRefusedError)) throw error;
    note(oneLine(error.message));
    await show(pilcrow, error.report, flags);
    // A plain retry or skip is meant to get the submission filed, so its refusal is no failure if it is.
    const aimsAtFiling = command !== 'abandon' && !fields;
    return aimsAtFiling && error.report.status !== 'running' ? exitCodeOf(error.report) : EXIT.notFiled;
  }
}
