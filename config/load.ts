import { dirname, resolve } from 'node:path';
import { ConfigError, errorAt, sortProblems } from './problems';
import { readApplication, readStorage } from './reading/application';
import { Catalog } from './reading/catalog';
import { check, toSettings } from './reading/check';
import { readConnections } from './reading/connections';
import type { Context } from './reading/context';
import { readData } from './reading/data';
import { readForms } from './reading/forms';
import { readGeocoding } from './reading/geocoding';
import { Scope } from './reading/scope';
import { readSections } from './reading/sections';
import { readSources } from './reading/sources';
import { submissionsSchema } from './schema/application';
import { rootSchema } from './schema/root';
import type { Environment } from './storage';
import type { Node } from './syntax/nodes';
import { parseYaml } from './syntax/yaml';
import { normalizeText, readTextFile } from './text-file';
import type { Config } from './types';

export interface LoadOptions {
  /** Default: `process.env`. */
  env?: Environment;
}

export interface ParseOptions extends LoadOptions {
  /** The name in messages. Dialog files and storage paths are relative to it. */
  file: string;
  /** Reads a dialog file. Default: `readTextFile`. */
  read?: (file: string) => Promise<string>;
}

/** Reads and checks a configuration, and changes nothing. Throws a `ConfigError` with all of its errors. */
export async function loadConfig(file: string, options: LoadOptions = {}): Promise<Config> {
  return parseConfig(await readTextFile(file), { ...options, file });
}

export async function parseConfig(written: string, options: ParseOptions): Promise<Config> {
  const { file, env = process.env, read = readTextFile } = options;
  const text = normalizeText(written);
  const { documents, problems } = parseYaml(text, file);
  const scope = new Scope(env, problems);
  const root = check(rootSchema, firstDocument(documents, file, scope), 'The configuration', scope);
  if (!root) throw new ConfigError(problems);

  const folder = dirname(resolve(file));
  const texts = new Map([[resolve(file), text]]);
  const context: Context = {
    file,
    async read(other: string): Promise<string> {
      const content = await read(other);
      texts.set(resolve(other), content);
      return content;
    },
    geocoding: readGeocoding(root.application.geocoding, scope),
    customFields: root.application.customFields.map(({ value }) => value),
    connections: readConnections(root.connections.connection, scope),
    sources: new Catalog('source', 'sources.source'),
  };
  readSources(root.sources.source, context, scope);
  const settings = {
    application: readApplication(root.application, context.geocoding.settings, scope),
    connections: context.connections.items,
    sources: context.sources.items,
    sections: readSections(root.section.sections, context, scope).items,
    forms: (await readForms(root.forms.form, context, scope)).items,
    storage: readStorage(root.storage, folder, scope),
    submissions: toSettings(submissionsSchema, root.submissions),
    sharedStore: readSharedStore(root.sharedStore, scope),
  };

  const ownFirst = [...problems.filter((problem) => problem.file === file), ...problems];
  const faults = ownFirst.filter((problem) => problem.severity === 'error');
  if (faults.length > 0) throw new ConfigError(faults);
  return { folder, files: [...texts.keys()], texts, ...settings, notices: sortProblems(ownFirst) };
}

function firstDocument([first, ...others]: Node[], file: string, scope: Scope): Node {
  if (!first) {
    throw new ConfigError([errorAt({ file }, 'The file is empty. It needs at least "connections" and "forms".')]);
  }
  for (const other of others) {
    scope.report('warning', other, 'Only the first YAML document is read. Remove the "---" to include this one.');
  }
  return first;
}

function readSharedStore(node: Node | undefined, scope: Scope): Record<string, unknown> {
  if (node?.kind === 'mapping') return readData(node, 'sharedStore', scope) as Record<string, unknown>;
  if (node) scope.report('error', node, 'sharedStore must hold names with their values, such as "limit: 500".');
  return {};
}
