import type { ConfigProblem } from './problems';
import { ConfigError, errorAt } from './problems';
import { parseJson } from './syntax/json';
import { flawsOf, lineFinder, toData } from './syntax/nodes';
import { readTextFile } from './text-file';

/** Reads JSON that a person saved. A number that a double cannot hold stays text. Throws a `ConfigError`. */
export async function readJsonFile(file: string): Promise<unknown> {
  const text = await readTextFile(file);
  if (text.trim() === '') {
    throw new ConfigError([errorAt({ file }, 'The file is empty. It must hold JSON, such as {"NAME": "value"}.')]);
  }
  const problems: ConfigProblem[] = [];
  const data = toData(parseJson(text, file, lineFinder(text)), (node) => {
    problems.push(...flawsOf(node));
    return node;
  });
  if (problems.length > 0) throw new ConfigError(problems);
  return data;
}
