// The question before abandoning, and the progress of a bulk command.
import { createInterface } from 'node:readline';
import type { Summary } from '../../client';
import { printable } from '../../contract/printable';
import { note, table } from '../output';

const IDS_SHOWN = 3;
/** In a pipe or a file, progress is a line for each tenth, and for no fewer submissions than this. */
const FEWEST_PER_LINE = 25;

/** Resolves to true at once if nobody could see the question or answer it. Only "y" or "yes" agrees. */
export async function confirmAbandon(listed: Summary[], signal: AbortSignal): Promise<boolean> {
  const screen = [process.stderr, process.stdout].find(({ isTTY }) => isTTY);
  if (!process.stdin.isTTY || !screen) return true;
  const subject = listed.length === 1 ? 'this submission' : `these ${listed.length} submissions`;
  const question = `Abandon ${subject}? What is written stays in ELO, and the rest is not filed. [y/N] `;
  screen.write(printable(`${table([['COUNT', 'FORM', 'STEP', 'CODE', 'IDS'], ...causesOf(listed)])}\n${question}`));

  // The terminal does the editing, so Ctrl-C stays a signal. Ctrl-D closes the input, which means no.
  const input = createInterface({ input: process.stdin, terminal: false, signal });
  const answer = await new Promise<string | undefined>((resolve) => {
    input.once('line', resolve).once('close', () => resolve(undefined));
  });
  input.close();
  if (answer === undefined) screen.write('\n');
  return /^y(es)?$/i.test(answer?.trim() ?? '');
}

function causesOf(listed: Summary[]): string[][] {
  const causes = new Map<string, { cells: string[]; ids: string[] }>();
  for (const { id, form, step = '', code = '' } of listed) {
    const cells = [form, step, code];
    const cause = causes.get(JSON.stringify(cells)) ?? { cells, ids: [] };
    causes.set(JSON.stringify(cells), cause);
    cause.ids.push(id);
  }
  return [...causes.values()].map(({ cells, ids }) => [String(ids.length), ...cells, someOf(ids)]);
}

export function someOf(ids: string[]): string {
  return ids.slice(0, IDS_SHOWN).join(', ') + (ids.length > IDS_SHOWN ? ` and ${ids.length - IDS_SHOWN} more` : '');
}

/** On a terminal this is one line, which is rewritten. */
export function showProgress(label: string, done: number, total: number): void {
  const text = `${label}: ${done} of ${total}`;
  if (process.stderr.isTTY) {
    clearProgress();
    process.stderr.write(text);
  } else if (done > 0 && done % Math.max(Math.ceil(total / 10), FEWEST_PER_LINE) === 0) {
    note(text);
  }
}

export function clearProgress(): void {
  if (!process.stderr.isTTY) return;
  process.stderr.cursorTo(0);
  process.stderr.clearLine(0);
}
