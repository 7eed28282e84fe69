// Reads off the source which of ELO's names Pilcrow uses.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

/** The code that speaks to ELO, without its comments. `pilcrow probe` makes some calls of its own. */
export function eloSource(): string {
  const folders = ['adapters/elo', 'diagnostics'].map((folder) => join(__dirname, '..', '..', folder));
  return folders
    .flatMap((folder) => readdirSync(folder, { recursive: true, encoding: 'utf8' }).map((file) => join(folder, file)))
    .filter((file) => file.endsWith('.ts'))
    .map((file) => readFileSync(file, 'utf8'))
    .join('\n')
    .replace(/^\s*(\/\/|\/\*\*|\*).*$/gm, '');
}

/** Those in a call, and those whose reply has a shape in `replies.ts`. */
export function methodsIn(source: string): string[] {
  const called = source.matchAll(/\.call(?:<[^(]*>)?\(\s*'(\w+)'/g);
  const answered = (/const RESULTS\b.*?\n};/s.exec(source)?.[0] ?? '').matchAll(/^ {2}(\w+):/gm);
  return [...new Set([...called, ...answered].map(([, method = '']) => method))].sort();
}

/** Each look-up that names its group and constant literally, as `GROUP.name`. */
export function constantsIn(source: string): string[] {
  const lookUps = source.matchAll(/\b(?:bits|length|selector|number)\(\s*'([A-Z_]+)',\s*'(\w+)'/g);
  return [...new Set([...lookUps].map(([, group, name]) => `${group}.${name}`))].sort();
}
