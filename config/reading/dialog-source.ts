import { dirname } from 'node:path';
import { type ConfigFiles, pathOf } from '../files';
import { ConfigError } from '../problems';
import { parseJson } from '../syntax/json';
import { lineFinder, type Node, type ScalarNode } from '../syntax/nodes';
import { readFailure } from '../text-file';
import { isReadable } from './check';
import type { Reader, Setting } from './reader';

const INLINE_JSON = /^\s*[{["]|\n./;

/** Reads a dialog that is given as text: JSON, the path of a JSON file, or a reference to either. */
export async function parseDialog(node: ScalarNode, files: ConfigFiles, reader: Reader): Promise<Node | undefined> {
  if (!isReadable(node, reader)) return undefined;
  try {
    const [, name] = /^\$\{([^:{}]+)\}$/.exec(node.text.trim()) ?? [];
    const property = name === undefined ? undefined : reader.references.property(name);
    const json = property?.kind === 'scalar' && INLINE_JSON.test(property.text) ? property : node;
    if (INLINE_JSON.test(json.text)) return parseJson(json.text, json.file, json.lineAt);
    const path = reader.interpolate(node, 'dialog');
    return path && (await readDialogFile(path, files, reader));
  } catch (error) {
    if (!(error instanceof ConfigError)) throw error;
    reader.reportAll(error.problems.map((problem) => ({ ...problem, message: `dialog: ${problem.message}` })));
    return undefined;
  }
}

async function readDialogFile(path: Setting, files: ConfigFiles, reader: Reader): Promise<Node | undefined> {
  const candidates = files.candidates(pathOf(path.value.trim()).replace(/(?<=.)\/+$/, ''), [dirname(path.file)]);
  let failure = readFailure(candidates[0] ?? '', { code: 'ENOENT' });
  for (const file of candidates) {
    let text: string | undefined;
    try {
      text = await files.read(file);
    } catch (error) {
      if (!(error instanceof ConfigError) || error.problems[0]?.line !== undefined) throw error;
      failure = error;
      break;
    }
    if (text !== undefined) return parseJson(text, file, lineFinder(text));
  }
  reader.error(path, `dialog names ${path.shown}, relative to the configuration. ${failure.problems[0]?.message}`);
  return undefined;
}
