export interface ConfigProblem {
  severity: 'error' | 'warning' | 'notice';
  file: string;
  line?: number;
  /** Names the cause and the remedy, and never holds a secret. */
  message: string;
}

/** A file that cannot be used. The message lists every problem, and is meant for users. */
export class ConfigError extends Error {
  override readonly name = 'ConfigError';
  readonly problems: ConfigProblem[];

  constructor(problems: ConfigProblem[]) {
    const sorted = sortProblems(problems);
    super(sorted.map(formatProblem).join('\n'));
    this.problems = sorted;
  }
}

export function formatProblem({ file, line, message }: ConfigProblem): string {
  return line === undefined ? `${file}: ${message}` : `${file}:${line}: ${message}`;
}

export function errorAt({ file, line }: { file: string; line?: number }, message: string): ConfigProblem {
  return { severity: 'error', file, line, message };
}

/** Sorts by file, in order of appearance, then by line. Drops duplicates, which an anchor that is used twice gives. */
export function sortProblems(problems: ConfigProblem[]): ConfigProblem[] {
  const files = [...new Set(problems.map((problem) => problem.file))];
  const distinct = new Map(problems.map((problem) => [formatProblem(problem), problem]));
  return [...distinct.values()].sort(
    (a, b) => files.indexOf(a.file) - files.indexOf(b.file) || (a.line ?? 0) - (b.line ?? 0),
  );
}

/** Quotes a text for a message, but only a short, word-like one: a syntax error can put a password in any value. */
export function quoted(text: string): string {
  return /^[\p{L}\p{M}\p{N} _.,+/${}<>*()-]{1,60}$|^[\d:]{1,8}$/u.test(text) && !text.includes('//')
    ? `"${text}"`
    : '"…"';
}
