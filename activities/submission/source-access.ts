// What planning asks of the sources. ELO answers each question, because the stored entries may be behind it.
import {
  ACCESS_DENIED,
  attributesOf,
  findByIndex,
  findSord,
  hasCode,
  type Ix,
  readMask,
  type Sord,
} from '../../adapters/elo';
import type { Config } from '../../config/types';
import { type Entry, normaliseEntryKey, type Viewer } from '../../contract/entries';
import { ownValue, toText } from '../../expressions/values';
import { attributeFields } from '../../planning/associations';
import { inputsOf } from '../../planning/entry-origin';
import { findLine } from '../../planning/mask';
import { DEFAULT_ACCESS, maySee } from '../../planning/visibility';
import { openSource, type SourceReader } from '../reindex/source-reader';
import type { StepContext } from './step-context';

export interface SourceAccess {
  config: Pick<Config, 'sections'>;
  /** The connection on which the submission reads its object. */
  connection: string;
  open(source: string): Promise<SourceReader>;
  /** The objects whose stored entry has this key. */
  indexedGuids(source: string, key: string): Promise<string[]>;
}

const GUID = /^[\dA-F]{8}(?:-[\dA-F]{4}){3}-[\dA-F]{12}$/;
const MAX_ID = 2 ** 31 - 1;
/** ELO might refuse a longer term, which would block a submission that deserves a rejection. */
const LONGEST_SEARCH_TERM = 255;

/** `submittedAt` is the sources' present time, so that a field that reads it comes out the same at each look. */
export function sourceAccessFor(step: StepContext, submittedAt: string): SourceAccess {
  const { connection, retriedAt } = step.scope;
  return {
    config: step.config(),
    connection,
    open: (source) => openSource(step, source, { now: new Date(submittedAt).toISOString(), retriedAt }),
    indexedGuids: (source, key) => step.store.entries.guidsOf(source, key),
  };
}

/** The object's entries in these sources, and whether the viewer may see one of them. */
export async function entriesOf(
  access: SourceAccess,
  sources: string[],
  sord: Sord,
  viewer: Viewer = {},
): Promise<{ entries: Entry[]; isVisible: boolean }> {
  const entries: Entry[] = [];
  let isVisible = false;
  for (const source of sources) {
    const reader = await access.open(source);
    // Another connection may lead to another repository, or have an account that sees less.
    const own = reader.source.connection === access.connection ? sord : await findReadable(reader.ix, sord.guid);
    const entry = own && (await reader.entryOf(own));
    if (!entry) continue;
    entries.push(entry);
    isVisible ||= isVisibleIn(access, source, viewer, entry);
  }
  return { entries, isVisible };
}

/** `namesObject`: the key is an object's id or GUID, whatever the source takes for its entries' keys. */
export async function findVisibleEntry(
  access: SourceAccess,
  source: string,
  given: { key: string; namesObject: boolean },
  viewer: Viewer = {},
): Promise<Entry | undefined> {
  const reader = await access.open(source);
  const key = normaliseEntryKey(given.key);
  const isById = given.namesObject || reader.source.key === undefined || reader.source.key === 'sord.id';
  const objId = GUID.test(key) ? `(${key})` : isById && isId(key) ? String(Number(key)) : undefined;
  const visibleEntry = async (id: string): Promise<Entry | undefined> => {
    const sord = await findReadable(reader.ix, id);
    const entry = sord && (await reader.entryOf(sord));
    return entry && isVisibleIn(access, source, viewer, entry) ? entry : undefined;
  };

  const named = objId === undefined ? undefined : await visibleEntry(objId);
  if (named || isById) return named;
  for await (const guid of candidatesFor(access, reader, key)) {
    const entry = await visibleEntry(guid);
    if (entry?.key === key) return entry;
  }
  return undefined;
}

/** The index knows most keys. ELO's search finds a new object, if the key is an attribute as it stands. */
async function* candidatesFor(access: SourceAccess, reader: SourceReader, key: string): AsyncIterable<string> {
  const { ix, source, mask } = reader;
  yield* await access.indexedGuids(source.id, key);
  const field = source.key ?? '';
  if (inputsOf([source]).has(field) || (mask && !mask.associations && !findLine(mask, field))) return;
  if (key.length > LONGEST_SEARCH_TERM) return;
  const wanted = { key: field, value: key.replace(/[*?]/g, '?') };
  for await (const sords of findByIndex(ix, mask, [...source.searchParams, wanted])) {
    for (const sord of sords) {
      const own = await readMask(ix, sord.mask);
      // The search is loose, and each candidate costs a request.
      const value = ownValue(attributeFields(attributesOf(sord, own), own.associations), field);
      if (normaliseEntryKey(toText(value ?? '')) === key) yield sord.guid;
    }
  }
}

/** An object that the account may not read is in no source, and an error would tell that it exists. */
export function findReadable(ix: Ix, objId: string): Promise<Sord | undefined> {
  return findSord(ix, objId).catch((error) => {
    if (hasCode(error, ACCESS_DENIED)) return undefined;
    throw error;
  });
}

function isVisibleIn({ config }: SourceAccess, source: string, viewer: Viewer, entry: Entry): boolean {
  return maySee(config.sections.get(source) ?? DEFAULT_ACCESS, viewer, entry);
}

function isId(text: string): boolean {
  return /^\d+$/.test(text) && Number(text) > 1 && Number(text) <= MAX_ID;
}
