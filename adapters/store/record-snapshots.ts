import type { Selectable } from 'kysely';
import type { Entry } from '../../contract/entries';
import { UNCOLLECTED } from './changes';
import { isSameEntry, searchTextOfEntry } from './entry-content';
import { chunksOf } from './statements';
import type { Database, EntryOutcome, Tables } from './tables';

/** What ELO said of one object. No entry: it is deleted, or does not belong to the source. */
export interface EntrySnapshot {
  guid: string;
  /** By the store's clock, from before ELO was asked. */
  readAt: number;
  entry?: Entry;
}

export interface RecordOptions {
  /** The submission or reindex that read it, so that its second attempt gets the same outcome. Absent in a source's first reindex. */
  cause?: string;
  /** Whether anyone has subscribed. */
  announce: boolean;
  /** A submission's time. If the first reindex stored a change since then without notifying, notify now. */
  since?: number;
  /** The present time by Temporal's clock, which `since` is taken from. Default: this machine's. */
  now?: number;
  /** The object counts as updated even if it has no entry yet. */
  isOld?: boolean;
  /** The fields that the source computes. A difference in them alone is no change to an entry that 0.1.0 stored. */
  computed?: string[];
  /** The GUIDs of objects whose change is no news. */
  unannounced?: ReadonlySet<string>;
}

type Row = Selectable<Tables['entries']>;

/** Must run in a transaction. */
export async function recordSnapshots(
  database: Database,
  source: string,
  snapshots: EntrySnapshot[],
  options: RecordOptions,
): Promise<EntryOutcome[]> {
  // Writing the source's row locks it in both databases, so that no two comparisons for a source interleave.
  await database
    .insertInto('sources')
    .values({ id: source })
    .onConflict((conflict) => conflict.column('id').doUpdateSet({ id: source }))
    .execute();

  const outcomes: EntryOutcome[] = [];
  for (const chunk of chunksOf(snapshots)) {
    const guids = chunk.map(({ guid }) => guid);
    const stored = await database
      .selectFrom('entries')
      .selectAll()
      .where('source', '=', source)
      .where('guid', 'in', guids)
      .execute();
    const byGuid = new Map(stored.map((row) => [row.guid, row]));
    const results = chunk.map((snapshot) => compare(source, byGuid.get(snapshot.guid), snapshot, options));
    await writeRows(
      database,
      results.map(({ row }) => row),
    );
    if (options.announce)
      await announce(
        database,
        results.flatMap(({ row, isNews }) => (isNews ? row : [])),
      );
    outcomes.push(...results.map(({ row }) => (row.cause === (options.cause ?? null) ? row.outcome : 'unchanged')));
  }
  return outcomes;
}

function compare(
  source: string,
  stored: Row | undefined,
  snapshot: EntrySnapshot,
  options: RecordOptions,
): { row: Row; isNews: boolean } {
  const { guid, readAt, entry } = snapshot;
  const { cause = null, since = Infinity } = options;
  // A snapshot that was begun later has seen everything that this one saw.
  const isStale = stored !== undefined && stored.read_at > readAt;
  const content = isStale ? stored.content : entry ? JSON.stringify(entry) : null;
  const isUnannounced = stored?.cause === null && stored.changed_at >= since;

  if (stored && (stored.content === content || isSameEntry(stored.content, entry, options.computed))) {
    const searchText = stored.content === content ? stored.search_text : searchTextOfEntry(entry);
    const row = { ...stored, content, search_text: searchText, read_at: Math.max(stored.read_at, readAt) };
    return isUnannounced ? { row: { ...row, cause }, isNews: content !== null } : { row, isNews: false };
  }
  const wasKnown = options.isOld || (Boolean(stored?.content) && !(isUnannounced && stored?.outcome === 'created'));
  const outcome = entry ? (wasKnown ? 'updated' : 'created') : stored ? 'removed' : 'unchanged';
  // An object without an entry keeps a row for a while, so that an older snapshot cannot bring it back.
  const row: Row = {
    source,
    guid,
    content,
    search_text: searchTextOfEntry(entry),
    read_at: readAt,
    changed_at: options.now ?? Date.now(),
    outcome,
    cause,
  };
  return { row, isNews: entry !== undefined && cause !== null && !options.unannounced?.has(guid) };
}

async function writeRows(database: Database, rows: Row[]): Promise<void> {
  await database
    .insertInto('entries')
    .values(rows)
    .onConflict((conflict) =>
      conflict.columns(['source', 'guid']).doUpdateSet(({ ref }) => ({
        content: ref('excluded.content'),
        search_text: ref('excluded.search_text'),
        read_at: ref('excluded.read_at'),
        changed_at: ref('excluded.changed_at'),
        outcome: ref('excluded.outcome'),
        cause: ref('excluded.cause'),
      })),
    )
    .execute();
}

/** An entry that is created and then updated before anyone has heard of it stays one change: created. */
async function announce(database: Database, rows: Row[]): Promise<void> {
  if (rows.length === 0) return;
  const changes = rows.map(({ source, guid, outcome }) => ({
    source,
    batch: UNCOLLECTED,
    guid,
    action: outcome === 'created' ? ('created' as const) : ('updated' as const),
    created_at: Date.now(),
  }));
  await database
    .insertInto('changes')
    .values(changes)
    // The update locks the row, so that a batch cannot take it before this entry is committed.
    .onConflict((conflict) => conflict.columns(['source', 'batch', 'guid']).doUpdateSet({ created_at: Date.now() }))
    .execute();
}
