import { readdir, stat } from 'node:fs/promises';
import { basename, dirname, isAbsolute, join, resolve } from 'node:path';
import { MissingFileError, readFailure, readTextFile } from './text-file';

/** Gives a file's text or, for a name that ends with a slash, a folder's entries. Throws a `ConfigError`. */
export type Read = (name: string) => Promise<string>;

/** The files of one configuration. It remembers all that it was asked for, so that any change can be noticed. */
export class ConfigFiles {
  /** By absolute name. What does not exist is `undefined`, since its appearing would be a change too. */
  readonly texts: Map<string, string | undefined>;

  /** `main` is the configuration file, as the user named it. */
  constructor(
    readonly main: string,
    text: string,
    private readonly readFile: Read,
  ) {
    this.texts = new Map([[resolve(main), text]]);
  }

  /** The absolute names of the files that were read, the main one first. */
  get names(): string[] {
    return [...this.texts].flatMap(([name, text]) => (text === undefined || name.endsWith('/') ? [] : [name]));
  }

  /** Gives `undefined` if the file does not exist. Throws a `ConfigError` if it cannot be read. */
  async read(name: string): Promise<string | undefined> {
    const key = absoluteName(name);
    if (!this.texts.has(key)) {
      const text = await this.readFile(name).catch((error: unknown) => {
        if (error instanceof MissingFileError) return undefined;
        throw error;
      });
      this.texts.set(key, text);
    }
    return this.texts.get(key);
  }

  /** The names in a folder, in alphabetical order. Those of folders end with a slash. */
  async list(folder: string): Promise<string[] | undefined> {
    return (await this.read(`${folder}/`))?.split('\n').slice(0, -1);
  }

  /**
   * Spring finds its file in its working folder, in `config/` there, or in a folder within that.
   * So the file's place tells which folder its relative paths were written for.
   */
  get workingFolder(): string {
    const folder = dirname(this.main);
    const up = ['.', '..'].find((step) => basename(resolve(folder, step)).toLowerCase() === 'config');
    return up ? join(folder, up, '..') : folder;
  }

  /** Where a path may lead: from each of these folders, then from the others that it can be meant for. */
  candidates(path: string, folders: string[]): string[] {
    if (isAbsolute(path)) return [path];
    const names = [...folders, dirname(this.main), this.workingFolder, '.'].map((folder) => join(folder, path));
    return names.filter((name, at) => names.findIndex((other) => resolve(other) === resolve(name)) === at);
  }
}

export function absoluteName(name: string): string {
  return name.endsWith('/') ? `${resolve(name)}/` : resolve(name);
}

/** The path in a `file:` location, with forward slashes. */
export function pathOf(location: string): string {
  return location
    .replaceAll('\\', '/')
    .replace(/^file:(\/\/(?=[/.]))?/i, '')
    .replace(/^\/(?=[a-z]:\/)/i, '');
}

export const readFileOrFolder: Read = async (name) => {
  if (!name.endsWith('/')) return readTextFile(name);
  const entries = await readdir(name).catch((error: NodeJS.ErrnoException) => {
    throw readFailure(name, error);
  });
  // Kubernetes keeps the real files of a volume in folders whose names start with two dots.
  const visible = entries.filter((entry) => !entry.startsWith('..') && !entry.includes('\n')).sort();
  const kinds = await Promise.all(visible.map((entry) => stat(join(name, entry)).catch(() => undefined)));
  return visible
    .map((entry, at) => (kinds[at]?.isDirectory() ? `${entry}/\n` : kinds[at]?.isFile() ? `${entry}\n` : ''))
    .join('');
};
