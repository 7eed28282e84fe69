import { HttpError } from '../errors';
import type { Ix } from '../ix/state';
import { RAW_BODY } from './bodies';
import { authenticate } from './credentials';
import { downloadReply, jsonReply, type Reply, textReply } from './replies';
import type { Endpoint, ParsedRequest } from './request';

function storeUpload({ routing, files }: ParsedRequest): string {
  const file = files.get(RAW_BODY);
  if (!file) throw new HttpError(400, 'The request has no body.');
  files.delete(RAW_BODY);
  return routing.node.transfers.storeUpload(file);
}

/** `id` is the object's id and the version's, joined by a dot. */
export function versionReply({ archive }: Ix, id: string): Reply {
  const [objId, versionId] = id.split('.').map(Number);
  const { versions = [], attachments = [] } = archive.sords.get(objId ?? 0) ?? {};
  const stored = [...versions, ...attachments].find((version) => version.id === versionId);
  if (!stored) throw new HttpError(404, 'There is no such version.');
  return downloadReply(archive.files, { contentType: stored.contentType, stored });
}

function streamReply({ ix, query, routing }: ParsedRequest): Reply {
  const download = routing.node.transfers.takeStream(query.get('streamid') ?? '');
  if (!download) throw new HttpError(404, 'The stream is unknown, used or expired.');
  return downloadReply(ix.archive.files, download);
}

function transfer(
  name: string,
  takes: Endpoint['takes'],
  authorizedBy: 'session' | 'url',
  answer: (parsed: ParsedRequest) => Reply,
): Endpoint {
  const authorize: Endpoint['authorize'] = (parsed) => {
    if (authorizedBy === 'url') parsed.routing.node.transfers.checkDocumentUrl(parsed.query);
    else authenticate(parsed.ix, parsed.credentials);
    return () => answer(parsed);
  };
  return { name, takes, authorize };
}

export const TRANSFER_ENDPOINTS: [string, Endpoint][] = [
  [
    '/rest/BUtility/upload',
    transfer('upload', 'bytes', 'session', (parsed) => jsonReply({ result: { streamId: storeUpload(parsed) } })),
  ],
  ['/rest/getstream', transfer('getstream', 'nothing', 'session', streamReply)],
  ['/ix?writedoc', transfer('writedoc', 'bytes', 'url', (parsed) => textReply('text/plain', storeUpload(parsed)))],
  ['/ix?readdoc', transfer('readdoc', 'nothing', 'url', ({ ix, query }) => versionReply(ix, query.get('id') ?? ''))],
];
