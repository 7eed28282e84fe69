import { asyncLocalStorage } from '@temporalio/activity';
import {
  attributesOf,
  builtInFieldsOf,
  findSord,
  type Ix,
  type Mask,
  passesFilter,
  readMap,
  readMask,
  type Sord,
} from '../../adapters/elo';
import type { EntrySnapshot } from '../../adapters/store';
import type { Config, Source } from '../../config/types';
import type { Entry } from '../../contract/entries';
import type { Finding } from '../../contract/report';
import { buildEntry } from '../../planning/entries';
import type { PlanningContext } from '../../planning/types';
import type { Dependencies } from '../dependencies';
import { NotConfiguredError } from '../rolling-deployment';
import { ixFor } from '../submission/step-context';

/** The members of an object that an entry is made from. */
export type IndexedSord = Pick<Sord, 'id' | 'guid' | 'name' | 'mask' | 'deleted' | 'objKeys' | 'aspects' | 'TStamp'> &
  Pick<Entry, 'builtIn'>;

export function toIndexed(sord: Sord): IndexedSord {
  const { id, guid, name, mask, deleted, objKeys, aspects, TStamp } = sord;
  return { id, guid, name, mask, deleted, objKeys, aspects, TStamp, builtIn: builtInFieldsOf(sord) };
}

export interface SourceReader {
  source: Source;
  ix: Ix;
  mask: Mask | undefined;
  /** Nothing for an object that does not belong to the source. */
  entryOf(sord: Sord | IndexedSord): Promise<Entry | undefined>;
  /** Asks ELO for the object as it is now. */
  read(guid: string): Promise<EntrySnapshot & { sord?: Sord }>;
}

/** `now` is fixed by the caller, so that a second attempt computes the same entry. */
export async function openSource(
  dependencies: Dependencies,
  sourceId: string,
  { now, retriedAt }: { now: string; retriedAt?: number },
  onProcessorFailure?: (failure: Finding, guid: string) => void,
): Promise<SourceReader> {
  const { store, deploy } = dependencies;
  const config = dependencies.config();
  const surroundings: Surroundings = {
    config,
    now,
    deploy,
    sharedStore: await store.shared.all(config.sharedStore),
    geocode: dependencies.geocode(),
    ixOf: (connection) => ixFor(dependencies, connection, retriedAt),
    clock: () => store.now(),
  };
  return readerFor(sourceId, surroundings, onProcessorFailure);
}

/** What a reader needs, which a preview has too. */
interface Surroundings extends Pick<PlanningContext, 'deploy' | 'sharedStore' | 'geocode'> {
  config: Config;
  now: string;
  ixOf(connection: string): Ix;
  /** The time of a snapshot. */
  clock(): Promise<number>;
}

export async function readerFor(
  sourceId: string,
  { config: { sources, application }, now, deploy, sharedStore, geocode, ixOf, clock }: Surroundings,
  onProcessorFailure?: (failure: Finding, guid: string) => void,
): Promise<SourceReader> {
  const source = sources.get(sourceId);
  if (!source)
    throw new NotConfiguredError(
      { kind: 'source', id: sourceId },
      'unknown-source',
      `No source "${sourceId}" is configured.`,
    );
  const ix = ixOf(source.connection);
  const mask = source.mask === undefined ? undefined : await readMask(ix, source.mask);
  const scopes = {
    deploy,
    meta: { source: sourceId, time: now },
    sharedStore,
  };
  const options = {
    locale: application.locale,
    timeZone: application.timeZone,
    now,
    // Without a service every address is unknown. Loading the configuration has warned of that, once.
    geocode: geocode ?? (async () => undefined),
    scopes,
  };

  const entryOf = async (given: Sord | IndexedSord): Promise<Entry | undefined> => {
    const sord = 'parentId' in given ? toIndexed(given) : given;
    if (sord.deleted || (mask && Number(sord.mask) !== mask.id)) return undefined;
    const own = await readMask(ix, sord.mask);
    const { associations } = own;
    const attributes = attributesOf(sord, own);
    if (!passesFilter(source.searchParams, attributes, own)) return undefined;
    const maps = await Promise.all(
      source.maps.map(({ domain, name = '', type }) =>
        readMap(
          ix,
          sord.id,
          domain,
          (key, isBlob) => key.toUpperCase().startsWith(name.toUpperCase()) && (type !== 'string' || !isBlob),
        ),
      ),
    );
    // A line of the mask has the name even while it is empty.
    const unshadowed = Object.entries(sord.builtIn ?? {}).filter(
      ([name]) => !own.lines.some(({ key }) => key === name),
    );
    const builtIn = sord.builtIn && Object.fromEntries(unshadowed);
    const object = { ...sord, attributes, associations, maps, builtIn };
    const { entry, failures, warnings: all } = await buildEntry(source, object, options);
    for (const failure of failures) onProcessorFailure?.(failure, sord.guid);
    // The other warnings are about the source's configuration, so they go only to the log. A preview has no log.
    const warnings = [...failures, ...all.filter(({ code }) => geocode || code !== 'address-not-found')];
    if (warnings.length > 0)
      asyncLocalStorage.getStore()?.log.warn('An entry has warnings', { source: sourceId, sordId: sord.id, warnings });
    return entry;
  };

  return {
    source,
    ix,
    mask,
    entryOf,
    async read(guid) {
      const readAt = await clock();
      const sord = await findSord(ix, guid);
      return { guid, readAt, sord, entry: sord && (await entryOf(sord)) };
    },
  };
}
