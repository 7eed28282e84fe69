import type { Fields, Reads } from './types';

/** Collects what an expression reads while it is compiled. */
export class ReadLog implements Reads {
  readonly reads = new Set<string>();
  readonly paths = new Set<string>();

  add(name: string, member?: string): void {
    this.reads.add(name);
    this.paths.add(member === undefined ? name : `${name}.${member}`);
  }
}

/** Every name under which a field may reach the expression. */
export function namesIn({ reads, paths }: Reads): string[] {
  return [...new Set([...reads, ...paths])];
}

/** `A.B` means the field of that name if there is one, and otherwise the member `B` of `A`. This joins such a name. */
export function joinDottedName(fields: unknown, path: readonly string[]): readonly string[] {
  const [name, member, ...rest] = path;
  const dotted = `${name}.${member}`;
  const isField = member !== undefined && typeof fields === 'object' && fields && Object.hasOwn(fields, dotted);
  return isField ? [dotted, ...rest] : path;
}

/** The fields that the expression reads among these, with the whole name of one that has a dot in it. */
export function fieldsRead({ reads, paths }: Reads, fields: Fields): string[] {
  const names = [...paths].map((path) => (reads.has(path) || Object.hasOwn(fields, path) ? path : path.split('.')[0]));
  return [...new Set(names)].filter((name) => name !== undefined);
}
