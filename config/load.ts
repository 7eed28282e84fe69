import { dirname, resolve } from 'node:path';
import { ConfigError, errorAt, sortProblems } from './problems';
import { Catalog, type Declarations } from './reading/catalog';
import { check, readData, toSettings } from './reading/check';
import { readForms } from './reading/forms';
import { Reader } from './reading/reader';
import { readSections } from './reading/sections';
import { readApplication, readConnections, readGeocoding, readStorage } from './reading/settings';
import { readSources } from './reading/sources';
import { rootSchema } from './schema/root';
import { alertsSchema, submissionsSchema } from './schema/settings';
import type { Environment } from './storage';
import type { Node } from './syntax/nodes';
import { parseYaml } from './syntax/yaml';
import { normalizeText, readTextFile } from './text-file';
import type { Config } from './types';

export interface LoadOptions {
  /** Default: `process.env`. */
  env?: Environment;
}

interface ParseOptions extends LoadOptions {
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
  const reader = new Reader(env, problems);
  const root = check(rootSchema, firstDocument(documents, file, reader), 'The configuration', reader);
  if (!root) throw new ConfigError(problems);

  const folder = dirname(resolve(file));
  const texts = new Map([[resolve(file), text]]);
  const declared: Declarations = {
    file,
    async read(other: string): Promise<string> {
      const content = await read(other);
      texts.set(resolve(other), content);
      return content;
    },
    geocoding: readGeocoding(root.application.geocoding, reader),
    customFields: root.application.customFields.map(({ value }) => value),
    connections: readConnections(root.connections.connection, reader),
    sources: new Catalog('source', 'sources.source'),
  };
  readSources(root.sources.source, declared, reader);
  const settings = {
    application: readApplication(root.application, declared.geocoding.settings, reader),
    connections: declared.connections.items,
    sources: declared.sources.items,
    sections: readSections(root.section.sections, declared, reader).items,
    forms: (await readForms(root.forms.form, declared, reader)).items,
    storage: readStorage(root.storage, folder, reader),
    submissions: toSettings(submissionsSchema, root.submissions),
    alerts: toSettings(alertsSchema, root.alerts),
    sharedStore: readSharedStore(root.sharedStore, reader),
  };

  const mainFileFirst = [...problems.filter((problem) => problem.file === file), ...problems];
  const errors = mainFileFirst.filter((problem) => problem.severity === 'error');
  if (errors.length > 0) throw new ConfigError(errors);
  return { folder, files: [...texts.keys()], texts, ...settings, notices: sortProblems(mainFileFirst) };
}

function firstDocument([first, ...others]: Node[], file: string, reader: Reader): Node {
  if (!first) {
    throw new ConfigError([errorAt({ file }, 'The file is empty. It needs at least "connections" and "forms".')]);
  }
  for (const other of others) {
    reader.warn(other, 'Only the first YAML document is read. Remove the "---" to include this one.');
  }
  return first;
}

function readSharedStore(node: Node | undefined, reader: Reader): Record<string, unknown> {
  if (node?.kind === 'mapping') return readData(node, 'sharedStore', reader) as Record<string, unknown>;
  if (node) reader.error(node, 'sharedStore must hold names with their values, such as "limit: 500".');
  return {};
}
