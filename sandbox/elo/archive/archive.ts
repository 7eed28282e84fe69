import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { CheckedSeed, Limits } from '../seed';
import { OPEN_ACL } from './access';
import { Catalog } from './catalog';
import { Files } from './files';
import { CHAOSABLAGE_ID, newGuid, ROOT_ID, ROOT_TYPE, type Sord, type SordMap, type Workflow } from './records';
import { Index, Store, type Table } from './store';

const nameKey = (parentId: number, name: string): string => `${parentId}/${name.toLowerCase()}`;
const mapKey = ({ domain, id }: { domain: string; id: string }): string => JSON.stringify([domain, id]);
const parentsOf = (sord: Sord): number[] => (sord.id === ROOT_ID ? [] : [sord.parentId, ...sord.references]);

/** All stored records, with their indexes. Callers validate a record before they save it. */
export class Archive {
  readonly store: Store;
  readonly catalog: Catalog;
  readonly files: Files;
  readonly limits: Limits;
  readonly sords: Table<number, Sord>;
  readonly maps: Table<string, SordMap>;
  readonly workflows: Table<number, Workflow>;
  /** The ids of the objects that were saved, or whose maps were, since this was last cleared. */
  readonly savedIds: Set<number> = new Set();
  private readonly counters: Table<string, number>;
  private readonly byGuid = new Index<string, number>();
  private readonly byParent = new Index<number, number>();
  private readonly byName = new Index<string, number>();
  private readonly byFile = new Index<string, number>();
  private readonly mapsById = new Index<string, string>();
  private readonly workflowsBySord = new Index<number, number>();
  private readonly temporaryFolder: string | undefined;

  constructor(seed: CheckedSeed, dataDir: string | undefined) {
    this.limits = seed.limits;
    this.store = new Store(dataDir);
    const folder = dataDir === undefined ? mkdtempSync(join(tmpdir(), 'pilcrow-sandbox-')) : join(dataDir, 'files');
    this.temporaryFolder = dataDir === undefined ? folder : undefined;
    this.files = new Files(folder);
    this.catalog = new Catalog(this.store);
    this.counters = this.store.table('counters');
    this.sords = this.store.table<number, Sord>('sords', (before, after) => {
      reindex(this.byGuid, before, after, (sord) => [sord.guid]);
      reindex(this.byParent, before, after, parentsOf);
      reindex(this.byName, before, after, (sord) => parentsOf(sord).map((id) => nameKey(id, sord.name)));
      reindex(this.byFile, before, after, (sord) => sord.versions.map(({ file }) => file));
    });
    this.workflows = this.store.table<number, Workflow>('workflows', (before, after) =>
      reindex(this.workflowsBySord, before, after, ({ objId }) => [objId]),
    );
    this.maps = this.store.table<string, SordMap>('maps', (before, after) => {
      const map = after ?? before;
      if (map) this.mapsById.move(mapKey(map), [map.id], after ? [map.id] : []);
    });
    this.files.removeUnused((file) => this.usesFile(file));
  }

  get isEmpty(): boolean {
    return this.sords.size <= 1;
  }

  /** Ids are never used twice, even after a final delete. */
  nextId(counter: 'sord' | 'version' | 'workflow'): number {
    const id = (this.counters.get(counter) ?? ROOT_ID) + 1;
    this.counters.put(counter, id);
    return id;
  }

  createRoot(): void {
    const blank = this.blankSord(CHAOSABLAGE_ID, this.catalog.users[0]?.name ?? '');
    this.save({ ...blank, id: ROOT_ID, type: ROOT_TYPE, name: 'Sandbox' });
  }

  /** An unsaved folder with what it inherits from its parent. */
  blankSord(parentId: number, owner: string): Sord {
    const parent = this.sords.get(parentId);
    return {
      id: -1,
      guid: newGuid(),
      parentId,
      references: [],
      type: !parent || parent.id === ROOT_ID ? 1 : Math.min(parent.type + 1, 253),
      name: '',
      desc: '',
      maskId: this.catalog.defaultMask('folder').id,
      attributes: [],
      acl: parent?.acl ?? OPEN_ACL,
      owner,
      deleted: false,
      documentDate: '',
      filedAt: Date.now(),
      changedAt: Date.now(),
      versions: [],
    };
  }

  /** Inserts the object if its id is -1, and replaces it otherwise. */
  save(sord: Sord): Sord {
    const saved = { ...sord, id: sord.id === -1 ? this.nextId('sord') : sord.id, changedAt: Date.now() };
    this.sords.put(saved.id, saved);
    this.savedIds.add(saved.id);
    return saved;
  }

  withGuid(guid: string): Sord | undefined {
    return records(this.sords, this.byGuid.get(guid.toUpperCase()))[0];
  }

  /** Oldest first, with references and deleted objects. */
  children(parentId: number): Sord[] {
    return records(this.sords, this.byParent.get(parentId)).sort((a, b) => a.id - b.id);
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
    for (const { id } of all) for (const child of this.children(id)) if (child.parentId === id) all.push(child);
    return all;
  }

  /** The object's ancestors from the top down, without the root, and then the object itself. */
  ancestry(id: number): Sord[] {
    const chain: Sord[] = [];
    for (let at = this.sords.get(id); at && at.id !== ROOT_ID; at = this.sords.get(at.parentId)) chain.push(at);
    return chain.reverse();
  }

  usesFile(file: string): boolean {
    return this.byFile.count(file) > 0;
  }

  map(domain: string, id: string): SordMap {
    const name = { domain: domain.toLowerCase(), id };
    return this.maps.get(mapKey(name)) ?? { ...name, objId: 0, items: [] };
  }

  mapsOf(sord: Sord): SordMap[] {
    return records(this.maps, this.mapsById.get(String(sord.id)));
  }

  saveMap(map: SordMap): void {
    this.maps.put(mapKey(map), map.items.length > 0 || map.lockedBy ? map : undefined);
    this.savedIds.add(map.objId);
  }

  workflowsOf(sord: Sord): Workflow[] {
    return records(this.workflows, this.workflowsBySord.get(sord.id));
  }

  close(): void {
    this.store.close();
    if (this.temporaryFolder) rmSync(this.temporaryFolder, { recursive: true, force: true });
  }
}

function reindex<G, V extends { id: number }>(
  index: Index<G, number>,
  before: V | undefined,
  after: V | undefined,
  groupsOf: (record: V) => G[],
): void {
  const record = after ?? before;
  if (record) index.move(record.id, before ? groupsOf(before) : [], after ? groupsOf(after) : []);
}

function records<K, V>(table: Table<K, V>, keys: K[]): V[] {
  return keys.map((key) => table.get(key)).filter((record) => record !== undefined);
}
