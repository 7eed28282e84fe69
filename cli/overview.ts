import { type Group, NoWorkerError } from '../client';
import { LOOK_IN_ELO_FIRST, mayStartSecondWorkflow, selectionOf } from '../contract/group-retry';
import { KEY_MISSING } from '../contract/overview';
import { remedyFor } from '../contract/remedies';
import { withClient } from './client';
import { EXIT, lines, note, print, printJson } from './output';

const IDS_SHOWN = 3;
const UNITS = [
  ['day', 86_400_000],
  ['hour', 3_600_000],
  ['minute', 60_000],
] as const;

export function runOverview({ json }: { json?: boolean }): Promise<number> {
  return withClient(async (pilcrow) => {
    const [groups, hasWorker] = await Promise.all([pilcrow.overview(), pilcrow.hasWorker()]);
    if (json)
      printJson(groups.map((group) => ({ ...group, remedy: remedyFor(group.code), command: commandFor(group) })));
    else if (groups.length === 0) print('Nothing is blocked, waiting or incomplete.');
    else print(groups.map((group) => groupText(group, Date.now())).join('\n\n'));
    if (!hasWorker) note(new NoWorkerError(pilcrow.taskQueue).message);
    return EXIT.ok;
  });
}

export function groupText(group: Group, now: number): string {
  const { status, step, code, count, ids, since, expiresAt } = group;
  const more = count > IDS_SHOWN ? ` and ${count - IDS_SHOWN} more` : '';
  return lines([
    `${count} ${status} at ${step}: ${code}`,
    `  Age:     ${spanOf(now - Date.parse(since))}`,
    ...(expiresAt ? [`  Expires: ${count > 1 ? 'the first ' : ''}in ${spanOf(Date.parse(expiresAt) - now)}`] : []),
    `  Ids:     ${ids.slice(0, IDS_SHOWN).join(', ')}${more}`,
    `  Remedy:  ${remedyFor(code)}`,
    ...retryLines(group),
  ]);
}

function retryLines(group: Group): string[] {
  if (group.code === KEY_MISSING) return [];
  if (group.status === 'waiting') return ['  No retry is needed; it goes on by itself once the cause is gone.'];
  return [`  Retry:   ${commandFor(group) ?? `${LOOK_IN_ELO_FIRST} pilcrow retry ID`}`];
}

/** The command that retries this group and no other, if that is safe without a look at each submission. */
function commandFor(group: Group): string | undefined {
  if (group.status === 'waiting' || group.code === KEY_MISSING || mayStartSecondWorkflow(group)) return undefined;
  return `pilcrow retry ${selectionOf(group, shellWord)}`;
}

/** Whoever starts a workflow can write its memo, and an operator will paste this into a shell. */
function shellWord(text: string): string {
  return /^[\w-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;
}

/** Rounded down, in the largest unit of which it has two. */
function spanOf(milliseconds: number): string {
  const [unit, length] = UNITS.find(([, size]) => milliseconds >= 2 * size) ?? ['second', 1_000];
  const count = Math.max(Math.floor(milliseconds / length), 0);
  return `${count} ${unit}${count === 1 ? '' : 's'}`;
}
