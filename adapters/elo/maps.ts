import type { DraftMap } from '../../contract/plan';
import type { Ix } from './connection';
import { NO_LOCK } from './constants';
import { EloError, throwAfterWrite } from './errors';

interface RawMapValue {
  key: string;
  value?: string;
  blobValue?: { contentType?: string; stream?: { url?: string } };
}

/** Inserts or replaces these keys and keeps the others, so it is idempotent. */
export async function writeMap(ix: Ix, sordId: number, { domain, type, entries }: DraftMap): Promise<void> {
  const data = entries.map(({ key, value }) =>
    type === 'string'
      ? { key, value }
      : { key, blobValue: { contentType: 'text/plain; charset=UTF-8', data: Buffer.from(value).toString('base64') } },
  );
  await ix.call('checkinMap', { domainName: domain, id: String(sordId), objId: sordId, data, unlockZ: NO_LOCK });
  await confirmWrite(ix, sordId, domain, entries);
}

/**
 * ELO answers `checkinMap` with a bare `{}`, which any gateway could send, so the values are read back. ELO may keep a
 * key's earlier case, trim a value or drop an empty one.
 */
async function confirmWrite(ix: Ix, sordId: number, domain: string, entries: DraftMap['entries']): Promise<void> {
  const keys = new Set(entries.map(({ key }) => key.toUpperCase()));
  const stored = await readMap(ix, sordId, domain, (key) => keys.has(key.toUpperCase())).catch(throwAfterWrite);
  const inAnyCase = new Map([...stored].map(([key, value]) => [key.toUpperCase(), value]));
  const missing = entries.find(
    ({ key, value }) => (stored.get(key) ?? inAnyCase.get(key.toUpperCase()) ?? '').trim() !== value.trim(),
  );
  if (!missing) return;
  const message =
    `checkinMap was acknowledged, but ELO does not have the value of "${missing.key}" in the map "${domain}". ` +
    "A gateway may have answered in ELO's place, or a script in ELO may have changed the value.";
  throw new EloError('unspecific', 'elo-write-unconfirmed', message, true);
}

/** The wanted keys of one domain as text, blobs included. */
export async function readMap(
  ix: Ix,
  sordId: number,
  domain: string,
  isWanted: (key: string, isBlob: boolean) => boolean,
): Promise<Map<string, string>> {
  const parameters = { domainName: domain, id: String(sordId), lockZ: NO_LOCK };
  const map = await ix.call<{ items?: RawMapValue[]; mapItems?: Record<string, RawMapValue> }>(
    'checkoutMap',
    parameters,
  );
  // Only `mapItems` tells a blob from an empty string.
  const items = map?.mapItems ? Object.values(map.mapItems) : (map?.items ?? []);
  const values = new Map<string, string>();
  for (const { key, value = '', blobValue } of items) {
    if (!isWanted(key, blobValue !== undefined)) continue;
    const url = blobValue?.stream?.url;
    values.set(key, url ? (await ix.download(url, blobValue?.contentType)).toString('utf8') : value);
  }
  return values;
}
