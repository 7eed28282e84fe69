import { join } from 'node:path';
import type { ConfigFiles } from '../files';
import { ConfigError, type ConfigProblem, errorAt } from '../problems';
import { emptyMapping, type MappingNode, type Node, textNode } from '../syntax/nodes';
import { parseProperties } from '../syntax/properties';
import { parseYaml } from '../syntax/yaml';
import type { Resource } from './imports';

const MAX_TREE_DEPTH = 8;

/** The documents of a file, active or not. A missing file has none. */
export async function parseResource(
  { name, format }: Resource,
  files: ConfigFiles,
  problems: ConfigProblem[],
): Promise<MappingNode[]> {
  if (format === 'tree') return [await readTree(name, emptyMapping({ file: name, line: 1 }), [], files)];
  const text = await files.read(name);
  if (text === undefined) return [];
  const parsed: { documents: Node[]; problems: ConfigProblem[] } =
    format === 'yaml' ? parseYaml(text, name) : { documents: parseProperties(text, name), problems: [] };
  problems.push(...parsed.problems);
  if (parsed.documents.length === 0 && name === files.main) {
    throw new ConfigError([errorAt({ file: name }, 'The file is empty. It needs at least "connections" and "forms".')]);
  }
  return parsed.documents.filter((node, at): node is MappingNode => {
    if (node.kind === 'mapping') return true;
    const found = node.kind === 'list' ? 'a list' : 'a single value';
    const message = node.syntaxError ?? `The configuration must hold keys such as "application:", but it is ${found}.`;
    // A remark after a closing `---` holds no forms.
    problems.push({ ...errorAt(node, message), severity: at > 0 && node.kind === 'scalar' ? 'warning' : 'error' });
    return false;
  });
}

/** A folder of mounted secrets: each file's path is the name of a property, and its text the value. */
async function readTree(folder: string, into: MappingNode, names: string[], files: ConfigFiles): Promise<MappingNode> {
  for (const entry of (await files.list(folder)) ?? []) {
    const place = { file: join(folder, entry), line: 1 };
    const path = [...names, entry.replace(/\/$/, '')];
    if (entry.endsWith('/')) {
      if (path.length < MAX_TREE_DEPTH) await readTree(place.file, into, path, files);
      continue;
    }
    // A keystore or another binary file matters only if a reference names it.
    const text = await files.read(place.file).catch(() => undefined);
    const node = { ...textNode(place, text?.replace(/^([^\n]*)\n$/, '$1') ?? ''), literal: true };
    const key = path.join('.');
    into.entries.set(key, {
      ...place,
      key,
      node: text === undefined ? { ...node, syntaxError: 'The file cannot be read as text.' } : node,
    });
  }
  return into;
}
