import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { CheckedSeed, CheckedWorkflow, Limits } from '../seed';
import { OPEN_ACL } from './access';
import { Accounts } from './accounts';
import type { CatalogEntry } from './catalog';
import { Files } from './files';
import { Index, records, reindex } from './indexes';
import { KeywordLists } from './keywords';
import { Masks } from './masks';
import { type AclItem, CHAOSABLAGE_ID, ROOT_ID, ROOT_TYPE, type Sord, type SordMap, type Workflow } from './records';
import { Store, type Table } from './store';
import { Tree } from './tree';
import { newGuid } from './values';

const mapKey = ({ domain, id }: { domain: string; id: string }): string => JSON.stringify([domain, id]);

/** All stored records, with their indexes. Callers validate a record before they save it. */
export class Archive {
  readonly store: Store;
  readonly accounts: Accounts;
  readonly masks: Masks;
  keywordLists: KeywordLists;
  readonly templates: Map<number, CatalogEntry & CheckedWorkflow> = new Map();
  readonly templateIds: Table<string, CatalogEntry>;
  readonly files: Files;
  limits: Limits;
  readonly tree: Tree;
  readonly sords: Table<number, Sord>;
  readonly maps: Table<string, SordMap>;
  readonly workflows: Table<number, Workflow>;
  /** The ids of the objects that were saved, or whose maps were, since this was last cleared. */
  readonly savedIds: Set<number> = new Set();
  private readonly counters: Table<string, number>;
  private readonly mapsById = new Index<string, string>();
  private readonly workflowsBySord = new Index<number, number>();
  private readonly temporaryFolder: string | undefined;

  constructor(seed: CheckedSeed, dataDir: string | undefined) {
    this.limits = seed.limits;
    this.store = new Store(dataDir);
    const folder = dataDir === undefined ? mkdtempSync(join(tmpdir(), 'pilcrow-sandbox-')) : join(dataDir, 'files');
    this.temporaryFolder = dataDir === undefined ? folder : undefined;
    this.files = new Files(folder);
    this.accounts = new Accounts(this.store);
    this.masks = new Masks(this.store);
    this.keywordLists = new KeywordLists(seed.keywordLists);
    this.templateIds = this.store.table('templates');
    this.counters = this.store.table('counters');
    this.tree = new Tree(this.store);
    this.sords = this.tree.sords;
    this.workflows = this.store.table<number, Workflow>('workflows', {
      reindex: (before, after) => reindex(this.workflowsBySord, before, after, ({ objId }) => [objId]),
    });
    this.maps = this.store.table<string, SordMap>('maps', {
      reindex: (before, after) => {
        const map = after ?? before;
        if (map) this.mapsById.move(mapKey(map), [map.id], after ? [map.id] : []);
      },
    });
    this.files.removeUnused((file) => this.tree.usesFile(file));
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

  /** A rank behind all others. The ranks of an older data folder are its ids. */
  nextRank(): number {
    const rank = Math.max(this.counters.get('rank') ?? 0, this.counters.get('sord') ?? 0) + 1;
    this.counters.put('rank', rank);
    return rank;
  }

  createRoot(): void {
    const blank = this.blankSord(CHAOSABLAGE_ID, this.accounts.users[0]?.name ?? '');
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
      rank: 0,
      type: !parent || parent.id === ROOT_ID ? 1 : Math.min(parent.type + 1, 253),
      name: '',
      desc: '',
      maskId: this.masks.defaultFor('folder').id,
      attributes: [],
      aspects: [],
      acl: this.aclOf(parentId),
      owner,
      locks: {},
      deleted: false,
      documentDate: '',
      filedAt: Date.now(),
      changedAt: Date.now(),
      versions: [],
      attachments: [],
      notes: [],
    };
  }

  /** The permissions that a folder, or the Chaosablage, hands to its children. */
  aclOf(parentId: number): AclItem[] {
    return this.sords.get(parentId)?.acl ?? OPEN_ACL;
  }

  /** Inserts the object if its id is -1, and replaces it otherwise. */
  save(sord: Sord): Sord {
    const saved = {
      ...sord,
      ...(sord.id === -1 && { id: this.nextId('sord'), rank: this.nextRank() }),
      changedAt: Date.now(),
    };
    this.sords.put(saved.id, saved);
    this.savedIds.add(saved.id);
    return saved;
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
