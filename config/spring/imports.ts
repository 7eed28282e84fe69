import { basename, dirname, extname, join } from 'node:path';
import { type ConfigFiles, pathOf } from '../files';
import type { Reader, Setting } from '../reading/reader';

/** A file that may exist, or a folder with a file for each property. */
export interface Resource {
  name: string;
  format: 'yaml' | 'properties' | 'tree';
  /** The name of its variant for a profile. */
  variant?: (profile: string) => string;
}

/** From the lowest precedence to the highest. */
const EXTENSIONS = ['.yaml', '.yml', '.properties'];
/** These hold passwords rather than forms. A reference to one of their values is an error of its own. */
const SECRET_STORES = /^(vault|aws-secretsmanager|sm|azure-keyvault)$/;

/** The files that a name stands for in each of Spring's formats. */
export function inAllFormats(stem: string): Resource[] {
  return EXTENSIONS.map((extension) => fileResource(stem + extension, extension));
}

function fileResource(name: string, extension: string): Resource {
  const suffix = name.endsWith(extension) ? extension : '';
  return {
    name,
    format: extension.toLowerCase() === '.properties' ? 'properties' : 'yaml',
    variant: (profile) => `${name.slice(0, name.length - suffix.length)}-${profile}${suffix}`,
  };
}

/** What one location of `spring.config.import` stands for. No message repeats a URL, which may hold a password. */
export async function resolveImport(
  location: Setting,
  profiles: string[],
  files: ConfigFiles,
  reader: Reader,
): Promise<Resource[]> {
  const [, optional, prefix = '', rest = ''] = /^(optional:)?(?:([a-z][a-z\d*-]+):)?(.*)$/is.exec(location.value) ?? [];
  const scheme = prefix.toLowerCase();
  const named = location.fromEnvironment ? 'this location' : `"${prefix}:"`;
  if (!['', 'file', 'classpath', 'configtree'].includes(scheme)) {
    const message = `Pilcrow cannot import from ${named}`;
    const remedy = 'Put what Pilcrow needs of it into a file, and import that with "file:".';
    if (optional || SECRET_STORES.test(scheme)) reader.warn(location, `${message}, so it is skipped. ${remedy}`);
    else reader.error(location, `${message}, which could hold forms. ${remedy}`);
    return [];
  }

  const [, path = '', hint] = /^(.*?)(?:\[(\.\w+)\])?$/s.exec(pathOf(`file:${rest.trim()}`)) ?? [];
  const extension = hint ?? (extname(path) || basename(path));
  const toResources = (name: string): Resource[] => {
    if (scheme === 'configtree') return [{ name: name.replace(/[/\\]*$/, '/'), format: 'tree' }];
    return path.endsWith('/') ? inAllFormats(join(name, 'application')) : [fileResource(name, extension)];
  };
  // Spring counts a bare path from the importing file, and one with a prefix from its working folder.
  const own = dirname(location.file);
  const candidates =
    scheme === 'classpath'
      ? [join(dirname(files.main), path)]
      : files.candidates(path, scheme === '' ? [own] : [files.workingFolder, own]);

  for (const candidate of candidates) {
    const resources = (await expandWildcard(candidate, files)).flatMap(toResources);
    const names = resources.flatMap(({ name, variant }) => [
      name,
      ...(optional && variant ? profiles.map(variant) : []),
    ]);
    if (path.endsWith('/') && !candidate.includes('*') && scheme !== 'classpath') names.push(`${candidate}/`);
    const texts = await Promise.all(names.map((name) => files.read(name)));
    if (texts.every((text) => text === undefined)) continue;
    if (scheme === 'configtree' || path.endsWith('/') || EXTENSIONS.includes(extension.toLowerCase())) return resources;
    reader.error(
      location,
      'An imported file must end in .yml, .yaml or .properties. Name its format as in "forms[.yml]".',
    );
    return [];
  }
  const what = location.fromEnvironment || !/^[^@:?]{1,200}$/.test(path) ? 'a file' : `"${path}"`;
  if (scheme === 'classpath') {
    const message = `spring.config.import names ${what} on the classpath, which Pilcrow lacks. Put a copy beside the configuration.`;
    reader.report(optional ? 'warning' : 'error', location, message);
  } else if (!optional) {
    const remedy = 'Check its name and folder, or put "optional:" before it.';
    reader.error(location, `spring.config.import names ${what}, which does not exist. ${remedy}`);
  }
  return [];
}

/** Spring allows one `*`, in place of the last folder. */
async function expandWildcard(name: string, files: ConfigFiles): Promise<string[]> {
  const [, parent, file = ''] = /^((?:.*[/\\])?)\*[/\\]([^/\\]*)$/s.exec(name) ?? [];
  if (parent === undefined) return [name];
  const entries = (await files.list(parent || '.')) ?? [];
  return entries.filter((entry) => entry.endsWith('/')).map((folder) => join(parent, folder, file));
}
