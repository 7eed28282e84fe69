import { dirname, resolve } from 'node:path';
import { ConfigFiles, type Read, readFileOrFolder } from './files';
import { ConfigError, type ConfigProblem, sortProblems } from './problems';
import { Catalog, type Declarations } from './reading/catalog';
import { check, readData, toSettings } from './reading/check';
import { readForms } from './reading/forms';
import { Reader } from './reading/reader';
import { readSections } from './reading/sections';
import { readApplication, readConnections, readGeocoding, readStorage } from './reading/settings';
import { readSources } from './reading/sources';
import { matchKeys } from './reading/spelling';
import { rootSchema } from './schema/root';
import { keyIn } from './schema/rules';
import { alertsSchema, submissionsSchema } from './schema/settings';
import { readDocuments } from './spring/documents';
import { canonical, PropertyTree, partsOf } from './spring/keys';
import { mergeDocuments } from './spring/merge';
import { References } from './spring/references';
import type { Environment } from './storage';
import { emptyMapping, type MappingNode, type Node } from './syntax/nodes';
import { normalizeText, readTextFile } from './text-file';
import type { Config } from './types';

export interface LoadOptions {
  /** Default: `process.env`. */
  env?: Environment;
}

interface ParseOptions extends LoadOptions {
  /** The name in messages. Imports, dialog files and storage paths are found from it. */
  file: string;
  /** Reads the other files. Default: from the disk. */
  read?: Read;
}

/** Reads and checks a configuration, and changes nothing. Throws a `ConfigError` with all of its errors. */
export async function loadConfig(file: string, options: LoadOptions = {}): Promise<Config> {
  return parseConfig(await readTextFile(file), { ...options, file });
}

export async function parseConfig(written: string, options: ParseOptions): Promise<Config> {
  const { file, env = process.env, read = readFileOrFolder } = options;
  const files = new ConfigFiles(file, normalizeText(written), read);
  const problems: ConfigProblem[] = [];
  const documents = await readDocuments(files, env, problems);
  const merged = mergeDocuments(
    rootSchema,
    documents.length > 0 ? documents : [emptyMapping({ file, line: 1 })],
    problems,
  );
  const reader = new Reader(new References(env, documents), problems);
  const ownKeys = withKeys(merged, (key) => keyIn(rootSchema, key) !== undefined);
  const root = check(rootSchema, ownKeys, 'The configuration', reader);
  if (!root) throw new ConfigError(problems);

  const folder = dirname(resolve(file));
  const declared: Declarations = {
    files,
    geocoding: readGeocoding(root.application.geocoding, reader),
    customFields: root.application.customFields.map(({ value }) => value),
    locale: root.application.locale.value,
    timeZone: root.application.timeZone,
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
  reportUnusedKeys(merged, documents, reader);

  const mainFileFirst = [...problems.filter((problem) => problem.file === file), ...problems];
  const errors = mainFileFirst.filter((problem) => problem.severity === 'error');
  if (errors.length > 0) throw new ConfigError(errors);
  return { folder, files: files.names, texts: files.texts, ...settings, notices: sortProblems(mainFileFirst) };
}

function withKeys(mapping: MappingNode, isKept: (key: string) => boolean): MappingNode {
  return { ...mapping, entries: new Map([...mapping.entries].filter(([, { key }]) => isKept(key))) };
}

/** Comes last, because a top-level key that Pilcrow does not know is still in use if a reference has read it. */
function reportUnusedKeys(root: MappingNode, documents: Node[], reader: Reader): void {
  const spring = [...(new PropertyTree(partsOf(documents)).find('spring')?.children.keys() ?? [])];
  const used = new Set(reader.references.usedKeys);
  if (spring.includes('config') || spring.includes('profiles')) used.add('spring');
  const reported = withKeys(root, (key) => keyIn(rootSchema, key) !== undefined || !used.has(canonical(key)));
  matchKeys(rootSchema, reported, 'The configuration', reader);
}

function readSharedStore(node: Node | undefined, reader: Reader): Record<string, unknown> {
  if (node?.kind === 'mapping') return readData(node, 'sharedStore', reader) as Record<string, unknown>;
  if (node) reader.error(node, 'sharedStore must hold names with their values, such as "limit: 500".');
  return {};
}
