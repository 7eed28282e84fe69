import { isFiled, type Report } from '../contract/report';
/** Writes a result to stdout. */
export function print(text: string): void {
  process.stdout.write(`${printable(text)}\n`);
}

export function printJson(value: unknown): void {
  process.stdout.write(`${JSON.stringify(value ?? null, null, 2)}\n`);
}

/** Writes progress or an error to stderr. */
export function note(text: string): void {
  process.stderr.write(`${printable(text)}\n`);
}

export function table(rows: string[][]): string {
  const cells = rows.map((row) => row.map((cell) => cell.replace(/\s+/g, ' ')));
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

/** Submitted text must not reach a terminal as an escape sequence. */
function printable(text: string): string {
  return text.replace(/[^\P{Cc}\n\t]/gu, '\uFFFD');
}

export const EXIT = { ok: 0, notFiled: 1, usage: 2, unreachable: 3 } as const;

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
