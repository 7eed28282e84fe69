import type { DraftMap } from '../../contract/plan';
import type { Ix } from './connection';
import { NO_LOCK } from './constants';

interface RawMapValue {
  key: string;
  value?: string;
  blobValue?: { stream?: { url?: string } };
}

/** Inserts or replaces these keys and keeps the others, so it is idempotent. */
export async function writeMap(ix: Ix, sordId: number, { domain, type, entries }: DraftMap): Promise<void> {
  const data = entries.map(({ key, value }) =>
    type === 'string'
      ? { key, value }
      : { key, blobValue: { contentType: 'text/plain; charset=UTF-8', data: Buffer.from(value).toString('base64') } },
  );
  await ix.call('checkinMap', { domainName: domain, id: String(sordId), objId: sordId, data, unlockZ: NO_LOCK });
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
    values.set(key, url ? (await ix.download(url)).toString('utf8') : value);
  }
  return values;
}
