import { log } from '@temporalio/activity';
import pLimit from 'p-limit';
import { ACCESS_DENIED, findByIndex, hasCode } from '../../adapters/elo';
import type { EntryOutcome, EntrySnapshot } from '../../adapters/store';
import { computedFieldsOf } from '../../planning/entries';
import type { Dependencies } from '../dependencies';
import { hasAudience, wakeNotification } from '../notifications/wake';
import { temporalClock } from '../temporal-clock';
import { type IndexedSord, openSource, type SourceReader, toIndexed } from './source-reader';
import { leftOutEarlier, markUpgraded } from './upgrade';

/** One reading of a whole source. */
export interface ReindexRun {
  id: string;
  source: string;
  /** What templates read as `now`. */
  now: string;
  /** Set when an operator asked for it, rather than a Schedule. */
  retriedAt?: number;
}

export interface PageResult {
  counts: Record<EntryOutcome | 'failed', number>;
  problems: string[];
  /** Where the next page begins; absent after the last. */
  after?: string;
}

const PAGE_SIZE = 500;
/** Leaves most of a connection's requests to submissions. */
const OBJECTS_AT_ONCE = 4;
const PROBLEMS_PER_PAGE = 5;

/** Copies ELO's hits into the store as fast as it sends them, and resolves to their number. */
export async function listSource(dependencies: Dependencies, run: ReindexRun): Promise<number> {
  const { store } = dependencies;
  await dependencies.refreshConfig();
  const { ix, source, mask } = await openSource(dependencies, run.source, run);
  const readAt = await store.now();
  for await (const sords of findByIndex(ix, mask, source.searchParams)) {
    const listed = sords.map((sord) => ({ guid: sord.guid, readAt, object: toIndexed(sord) }));
    await store.reindexHits.add(run.id, listed);
  }
  return store.reindexHits.count(run.id);
}

export async function indexPage(dependencies: Dependencies, run: ReindexRun, after: string): Promise<PageResult> {
  const page = await dependencies.store.reindexHits.page<IndexedSord>(run.id, { after, limit: PAGE_SIZE });
  return recordPage(dependencies, run, page, async (reader, { guid, readAt, object }) => ({
    guid,
    readAt,
    sord: object,
    entry: await reader.entryOf(object),
  }));
}

/** An entry that the search did not find is looked up once more: it may have been filed a moment later. */
export async function removePage(dependencies: Dependencies, run: ReindexRun, after: string): Promise<PageResult> {
  const guids = await dependencies.store.reindexHits.missing(run.id, run.source, { after, limit: PAGE_SIZE });
  return recordPage(
    dependencies,
    run,
    guids.map((guid) => ({ guid })),
    (reader, { guid }) =>
      reader.read(guid).catch(async (error) => {
        // The search left it out because the account may no longer see it, and so it leaves the source.
        if (!hasCode(error, ACCESS_DENIED)) throw error;
        return { guid, readAt: await dependencies.store.now() };
      }),
  );
}

export async function finishReindex(dependencies: Dependencies, run: ReindexRun): Promise<void> {
  await markUpgraded(dependencies.store, run.source);
  await dependencies.store.entries.markComplete(run.source);
  await dependencies.store.reindexHits.drop(run.id);
  await wakeNotification(dependencies, run.source);
}

async function recordPage<Item extends { guid: string }>(
  dependencies: Dependencies,
  run: ReindexRun,
  page: Item[],
  read: (reader: SourceReader, item: Item) => Promise<EntrySnapshot & { sord?: IndexedSord }>,
): Promise<PageResult> {
  const { entries } = dependencies.store;
  const problems: string[] = [];
  const reader = await openSource(dependencies, run.source, run, ({ message }, guid) =>
    problems.push(`${guid}: ${message}`),
  );
  const readOrSkip = (item: Item): Promise<EntrySnapshot[]> =>
    read(reader, item).then(
      (snapshot) => [snapshot],
      (error) => {
        if (!isAboutOneObject(error)) throw error;
        log.warn('An object could not be indexed', { source: run.source, guid: item.guid, reason: error.message });
        problems.unshift(`${item.guid}: ${error.message}`);
        return [];
      },
    );
  const limit = pLimit(OBJECTS_AT_ONCE);
  const results = await Promise.all(page.map((item) => limit(readOrSkip, item))).finally(() => limit.clearQueue());
  const snapshots = results.flat();

  // A source's first reindex finds objects that were there all along, so it announces none.
  const isNews = await entries.isComplete(run.source);
  const options = isNews
    ? { cause: run.id, announce: await hasAudience(dependencies, run.source) }
    : { announce: false, now: temporalClock(dependencies.temporal)() };
  const outcomes = await entries.record(run.source, snapshots, {
    ...options,
    computed: computedFieldsOf(reader.source),
    unannounced: await leftOutEarlier(dependencies.store, run.source, snapshots),
  });
  const counts = { created: 0, updated: 0, unchanged: 0, removed: 0, failed: page.length - snapshots.length };
  for (const outcome of outcomes) counts[outcome]++;
  return {
    counts,
    problems: problems.slice(0, PROBLEMS_PER_PAGE),
    after: page.length < PAGE_SIZE ? undefined : page.at(-1)?.guid,
  };
}

function isAboutOneObject(error: unknown): error is Error {
  return hasCode(error, ACCESS_DENIED, 'elo-not-found', 'elo-script-error', 'mask-not-found');
}
