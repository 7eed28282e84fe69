// `retry`, `skip` and `abandon`, for one submission or in bulk.
import pLimit from 'p-limit';
import { CommandRefusedError, type Pilcrow, type Report, type Status } from '../client';
import { UsageError } from '../contract/errors';
import type { Command } from '../contract/report';
import { follow, show, withClient } from './client';
import { EXIT, exitCodeOf, note, print, printJson, table } from './output';

interface Flags {
  status?: Status;
  form?: string;
  wait: boolean;
  json?: boolean;
}

const CONCURRENCY = 8;

export function runCommand(id: string | undefined, flags: Flags, subcommand: { name(): Command }): Promise<number> {
  const command = subcommand.name();
  if (id === undefined ? !flags.status : flags.status || flags.form) {
    throw new UsageError(`Give either one id, or --status (and perhaps --form) to ${command} in bulk.`);
  }
  return withClient((pilcrow) =>
    id === undefined ? inBulk(pilcrow, command, flags) : forOne(pilcrow, command, id, flags),
  );
}

async function forOne(pilcrow: Pilcrow, command: Command, id: string, flags: Flags): Promise<number> {
  const { report, isRefused } = await send(pilcrow, command, id);
  if (flags.wait && !isRefused) return follow(pilcrow, id, flags.json);
  await show(pilcrow, report, flags);
  return exitCodeAfter(report, isRefused);
}

/** Sends every command before it waits for any outcome, so a slow submission delays no other. */
async function inBulk(pilcrow: Pilcrow, command: Command, { status, form, wait, json }: Flags): Promise<number> {
  const limit = pLimit(CONCURRENCY);
  const matches = await pilcrow.list({ status, form });
  note(`${matches.length} ${matches.length === 1 ? 'submission matches' : 'submissions match'}.`);
  const outcomes = await Promise.all(matches.map(({ id }) => limit(send, pilcrow, command, id)));
  await Promise.all(
    outcomes.map(async (outcome) => {
      if (wait && !outcome.isRefused) outcome.report = await limit(() => pilcrow.wait(outcome.report.id));
    }),
  );

  const reports = outcomes.map(({ report }) => report);
  if (json) printJson(reports);
  else if (reports.length > 0)
    print(table(reports.map(({ id, status, errors }) => [id, status, errors[0]?.message ?? ''])));
  return outcomes.every(({ report, isRefused }) => exitCodeAfter(report, isRefused) === EXIT.ok)
    ? EXIT.ok
    : EXIT.notFiled;
}

async function send(pilcrow: Pilcrow, command: Command, id: string): Promise<{ report: Report; isRefused: boolean }> {
  try {
    return { report: await pilcrow[command](id, { wait: false }), isRefused: false };
  } catch (error) {
    if (!(error instanceof CommandRefusedError)) throw error;
    note(error.message);
    return { report: error.report, isRefused: true };
  }
}

/** A refusal is no failure when the submission is filed already. */
function exitCodeAfter(report: Report, isRefused: boolean): number {
  return isRefused && report.status === 'running' ? EXIT.notFiled : exitCodeOf(report);
}
