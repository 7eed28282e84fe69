import { Index, records, reindex } from './indexes';
import { ROOT_ID, type Sord } from './records';
import type { Store, Table } from './store';
import { upgradeSord } from './upgrade';

const nameKey = (parentId: number, name: string): string => `${parentId}/${name.toLowerCase()}`;
const parentsOf = (sord: Sord): number[] => (sord.id === ROOT_ID ? [] : [sord.parentId, ...sord.references]);

/** The folders and documents, and the ways to find them. */
export class Tree {
  readonly sords: Table<number, Sord>;
  private readonly byGuid = new Index<string, number>();
  private readonly byParent = new Index<number, number>();
  private readonly byName = new Index<string, number>();
  private readonly byFile = new Index<string, number>();

  constructor(store: Store) {
    this.sords = store.table<number, Sord>('sords', {
      upgrade: upgradeSord,
      reindex: (before, after) => {
        reindex(this.byGuid, before, after, (sord) => [sord.guid]);
        reindex(this.byParent, before, after, parentsOf);
        reindex(this.byName, before, after, (sord) => parentsOf(sord).map((id) => nameKey(id, sord.name)));
        reindex(this.byFile, before, after, (sord) => [...sord.versions, ...sord.attachments].map(({ file }) => file));
      },
    });
  }

  withGuid(guid: string): Sord | undefined {
    return records(this.sords, this.byGuid.get(guid.toUpperCase()))[0];
  }

  /** The object at a seed's path, such as ¶A¶B. */
  atPath(path: string): Sord | undefined {
    const [start, ...names] = path.split('¶');
    let at = start === '' && names.length > 0 ? this.sords.get(ROOT_ID) : undefined;
    for (const name of names) at = at && this.childrenNamed(at.id, name)[0];
    return at;
  }

  /** In their manual order, with references and deleted objects. */
  children(parentId: number): Sord[] {
    return records(this.sords, this.byParent.get(parentId)).sort((a, b) => a.rank - b.rank);
  }

  childCount(parentId: number): number {
    return this.byParent.count(parentId);
  }

  childrenNamed(parentId: number, name: string): Sord[] {
    return records(this.sords, this.byName.get(nameKey(parentId, name))).sort((a, b) => a.id - b.id);
  }

  /** The object and all below it, parents first, without references. */
  subtree(top: Sord): Sord[] {
    const all = [top];
    // After an unchecked move, the top can be below itself.
    for (const { id } of all) {
      for (const child of this.children(id)) if (child.parentId === id && child.id !== top.id) all.push(child);
    }
    return all;
  }

  /** The object's ancestors from the top down, without the root, and then the object itself. */
  ancestry(id: number): Sord[] {
    const chain = new Set<Sord>();
    for (let at = this.sords.get(id); at && at.id !== ROOT_ID && !chain.has(at); at = this.sords.get(at.parentId)) {
      chain.add(at);
    }
    return [...chain].reverse();
  }

  usesFile(file: string): boolean {
    return this.byFile.count(file) > 0;
  }
}
