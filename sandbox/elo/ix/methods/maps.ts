import { readFileSync } from 'node:fs';
import { z } from 'zod';
import { checkPermission } from '../../archive/access';
import type { MapItem, SordMap } from '../../archive/records';
import { mergeIntoMap } from '../../archive/rules';
import { invalid } from '../../errors';
import { cutText } from '../field-rules';
import { resolveSord } from '../ids';
import { checkHolder, checkLock, unlockMode } from '../locks';
import { fileData, int, list, type Method, maybe, method, required, selector, text } from '../params';
import type { MethodContext } from '../state';
import { wildcard } from '../wildcards';
import { claimFile } from './documents';

const address = { domainName: text, id: text };
const keyNames = maybe(z.array(text));
const keyValue = z.object({ key: text, value: text, blobValue: fileData });

export const mapMethods: Record<string, Method> = {
  checkinMap: method({ ...address, objId: int, data: list(keyValue), unlockZ: selector }, (context, params) => {
    const { archive } = context;
    const items = params.data.map((entry) => readItem(context, entry));
    const stored = openMap(context, params);
    const map = {
      ...stored,
      objId: params.objId || stored.objId,
      ...(context.ix.oddities.replacesMaps && { items: [] }),
    };
    checkWritable(context, map, unlockMode(params.unlockZ ?? 0n));
    archive.saveMap(unlocked(mergeIntoMap(archive, map, items), params.unlockZ));
  }),

  checkoutMap: method({ ...address, keyNames, lockZ: selector }, (context, params) => {
    const { archive, node, user } = context;
    const stored = openMap(context, params);
    if (params.lockZ) checkWritable(context, stored, params.lockZ);
    const map = params.lockZ ? { ...stored, lockedBy: user.name } : stored;
    if (params.lockZ) archive.saveMap(map);
    const items = map.items.filter(keyFilter(params.keyNames));
    const view = ({ key, value, blob }: MapItem): object => ({
      key,
      value,
      blobValue: blob && { contentType: blob.contentType, stream: { url: node.transfers.offerStream(blob) } },
    });
    return {
      domainName: params.domainName,
      id: map.id,
      objId: map.objId,
      lockId: archive.accounts.userId(map.lockedBy),
      lockName: map.lockedBy ?? '',
      items: items.map(({ key, value }) => ({ key, value })),
      mapItems: Object.fromEntries(items.map((item) => [item.key, view(item)])),
    };
  }),

  deleteMap: method({ ...address, keyNames, unlockZ: selector }, (context, params) => {
    const map = openMap(context, params);
    checkWritable(context, map, unlockMode(params.unlockZ ?? 0n));
    const isNamed = keyFilter(params.keyNames);
    context.archive.saveMap(unlocked({ ...map, items: map.items.filter((item) => !isNamed(item)) }, params.unlockZ));
  }),
};

/** ELO does not resolve a map's id, so an object's GUID and its numeric id name two different maps. */
function openMap(context: MethodContext, params: { domainName: string; id: string }): SordMap {
  const map = context.archive.map(required(params.domainName, 'domainName'), required(params.id, 'id'));
  if (map.objId !== 0) resolveSord(context, map.objId);
  return map;
}

function checkWritable(context: MethodContext, map: SordMap, lockMode: bigint): void {
  const { ix, user } = context;
  const sord = map.objId === 0 ? undefined : resolveSord(context, map.objId);
  if (sord) checkPermission(user, 'write', sord);
  if (sord && ix.oddities.lockBlocksMaps) checkLock(user, sord, ['sord']);
  checkHolder(user, map.id, map.lockedBy, lockMode);
}

const unlocked = (map: SordMap, unlockZ: bigint | undefined): SordMap =>
  unlockZ ? { ...map, lockedBy: undefined } : map;

function keyFilter(names: string[] | undefined): (item: MapItem) => boolean {
  const patterns = (names ?? ['*']).map(wildcard);
  return ({ key }) => patterns.some((matches) => matches(key));
}

function readItem(context: MethodContext, { key, value, blobValue }: z.output<typeof keyValue>): MapItem {
  if (!blobValue) return { key, value: cutText(context, value) };
  const { files, limits } = context.archive;
  const file = blobValue.data === undefined ? claimFile(context, blobValue) : undefined;
  if (file && file.size > limits.lnBlob) throw invalid(`The blob ${key} has more than ${limits.lnBlob} bytes.`);
  const base64 = file ? readFileSync(files.pathOf(file), 'base64') : (blobValue.data ?? '');
  return { key, value, blob: { contentType: blobValue.contentType, base64 } };
}
