import { ConfigError, formatProblem } from '../config/problems';
import { oneLine, printable } from '../contract/printable';
import { isFiled, type Report } from '../contract/report';

export { oneLine };

/** Writes a result to stdout. Line breaks stay, so others' text goes through `oneLine`, `lines` or `table` first. */
export function print(text: string): void {
  process.stdout.write(`${printable(text)}\n`);
}

export function printJson(value: unknown): void {
  print(JSON.stringify(value ?? null, null, 2));
}

/** Writes progress or an error to stderr, in the same way. */
export function note(text: string): void {
  process.stderr.write(`${printable(text)}\n`);
}

/** One line for each text, whatever it holds. */
export function lines(texts: string[]): string {
  return texts.map(oneLine).join('\n');
}

export function table(rows: string[][]): string {
  const cells = rows.map((row) => row.map(oneLine));
  const widths = cells.reduce<number[]>((most, row) => row.map((cell, at) => Math.max(cell.length, most[at] ?? 0)), []);
  return cells
    .map((row) =>
      row
        .map((cell, at) => cell.padEnd(widths[at] ?? 0))
        .join('  ')
        .trimEnd(),
    )
    .join('\n');
}

/** These quote several lines of a seed, or of a server's output. Any other message may hold a user's or ELO's text. */
const MULTI_LINE_ERRORS = ['SandboxError', 'UsageError'];

export function errorText(error: Error): string {
  const { name, message, stack = '' } = error;
  const frames = process.env.PILCROW_LOG_LEVEL === 'debug' ? stack.replace(message, '').split('\n').slice(1) : [];
  if (error instanceof ConfigError) return lines([...error.problems.map(formatProblem), ...frames]);
  const [first = '', ...rest] = MULTI_LINE_ERRORS.includes(name) ? message.split(/\r?\n/) : [message];
  return lines([first, ...rest.map((line) => `  ${line}`), ...frames]);
}

export const EXIT = { ok: 0, notFiled: 1, usage: 2, unreachable: 3, interrupted: 130 } as const;

/** Errors are matched by name, because importing their classes would load every command's modules. */
const BY_ERROR_NAME: Record<string, number> = {
  UsageError: EXIT.usage,
  ConfigError: EXIT.usage,
  SandboxError: EXIT.usage,
  BlobStoreError: EXIT.usage,
  StoreError: EXIT.usage,
  VapidKeyError: EXIT.usage,
  TemporalUnreachableError: EXIT.unreachable,
  NoWorkerError: EXIT.unreachable,
};

export function exitCodeOfError(error: Error): number {
  return BY_ERROR_NAME[error.name] ?? EXIT.notFiled;
}

/** A submission that is still running counts as a success. */
export function exitCodeOf({ status }: Report): number {
  return isFiled(status) || status === 'running' ? EXIT.ok : EXIT.notFiled;
}
