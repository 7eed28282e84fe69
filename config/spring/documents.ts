import { extname } from 'node:path';
import { absoluteName, type ConfigFiles } from '../files';
import { type ConfigProblem, quoted } from '../problems';
import { Reader } from '../reading/reader';
import type { Environment } from '../storage';
import { type MappingNode, type Node, syntaxErrorsOf } from '../syntax/nodes';
import { inAllFormats, type Resource, resolveImport } from './imports';
import { conditionsOf, isActive, readList, readProfiles, treeOf } from './profiles';
import { References } from './references';
import { parseResource } from './resources';

/**
 * The documents that count, from the lowest precedence to the highest. As in Spring, the files are read twice:
 * first without all that depends on a profile, to learn which profiles are active, and then with it.
 */
export async function readDocuments(
  files: ConfigFiles,
  env: Environment,
  problems: ConfigProblem[],
): Promise<MappingNode[]> {
  const parsed = new Map<string, MappingNode[]>();
  const parse = async (resource: Resource): Promise<MappingNode[]> => {
    const name = absoluteName(resource.name);
    if (!parsed.has(name)) parsed.set(name, await parseResource(resource, files, problems));
    return parsed.get(name) ?? [];
  };

  async function collect(profiles: string[] | undefined, found: ConfigProblem[]): Promise<MappingNode[]> {
    const seen = new Set<string>();
    /** The documents that references in a condition or an import can read. */
    const known: MappingNode[] = [];
    const readerOf = (documents: Node[]): Reader => new Reader(new References(env, documents), found);

    /** Works from the highest precedence down, because a file that is imported twice has the higher one. */
    async function visit(plain: Resource[], bases: Resource[]): Promise<MappingNode[]> {
      const variants = (profiles ?? []).flatMap((profile) =>
        bases.flatMap(({ variant, format }) => (variant ? [{ name: variant(profile), format }] : [])),
      );
      const written: MappingNode[] = [];
      for (const resource of [...plain, ...variants].reverse()) {
        if (seen.has(absoluteName(resource.name))) continue;
        seen.add(absoluteName(resource.name));
        const documents = await parse(resource);
        if (!plain.includes(resource)) for (const document of documents) refuseProfiles(document, readerOf([]));
        written.unshift(...documents);
      }
      const conditionReader = readerOf([...known, ...written]);
      const active = written.filter((document) => counts(document, profiles, conditionReader));
      known.push(...active);

      const result: MappingNode[] = [];
      for (const document of active.reverse()) {
        const tree = treeOf([document]);
        const reader = readerOf(tree.find('spring.config.import') ? known : []);
        const imports: Resource[] = [];
        for (const location of readList(tree, 'spring.config.import', reader)) {
          for (const value of location.value.split(';').filter((part) => part.trim() !== '')) {
            imports.push(...(await resolveImport({ ...location, value: value.trim() }, profiles ?? [], files, reader)));
          }
        }
        result.unshift(document, ...(imports.length > 0 ? await visit(imports, imports) : []));
      }
      return result;
    }

    const extension = extname(files.main);
    const stem = files.main.slice(0, files.main.length - extension.length);
    return visit(
      [{ name: files.main, format: extension.toLowerCase() === '.properties' ? 'properties' : 'yaml' }],
      inAllFormats(stem),
    );
  }

  const unconditional = await collect(undefined, []);
  const reader = new Reader(new References(env, unconditional), problems);
  return collect(readProfiles(unconditional, files.main, reader), problems);
}

function counts(document: MappingNode, profiles: string[] | undefined, reader: Reader): boolean {
  const tree = treeOf([document]);
  // A key that is repeated or unreadable here could hide an import or a condition.
  for (const name of ['spring.config', 'spring.config.activate', 'spring.profiles']) {
    for (const { node, path } of tree.find(name)?.parts ?? [])
      if (path.length === 0) reader.reportAll(syntaxErrorsOf(node));
  }
  for (const { node } of tree.find('spring')?.parts ?? []) {
    const repeated =
      node.kind === 'mapping' ? node.duplicates.filter(({ key }) => /^(config|profiles)\b/.test(key)) : [];
    reader.reportAll(repeated.map(({ problem }) => problem));
  }
  if (!isActive(tree, profiles, reader)) {
    reader.report('notice', document, 'This document is skipped, because its profile or platform is not active.');
    return false;
  }
  for (const [name, { parts }] of tree.find('spring.config')?.children ?? []) {
    const [part] = name === 'import' || name === 'activate' ? [] : parts;
    if (part)
      reader.warn(
        part,
        `The key ${quoted(part.key)} is skipped. Pilcrow reads spring.config.import and spring.config.activate.`,
      );
  }
  if (conditionsOf(tree, reader).length > 0) refuseProfiles(document, reader);
  return true;
}

/** Spring refuses these too: the profiles are settled before such a document is read. */
function refuseProfiles(document: MappingNode, reader: Reader): void {
  for (const key of ['active', 'include', 'default']) {
    const [part] = treeOf([document]).find(`spring.profiles.${key}`)?.parts ?? [];
    const remedy = 'Move it to the main document, or use spring.profiles.group there.';
    if (part) reader.error(part, `spring.profiles.${key} cannot stand in a document or file for a profile. ${remedy}`);
  }
}
