import type { Connection } from '../../config/types';
import { FILE_STREAM_ID, type FileContent, multipartBody, rawBody } from './bodies';
import { EloError, hasCode, REQUEST_REFUSED } from './errors';
import type { RequestOptions, Transport } from './transport';

export interface CallWithFile {
  method: string;
  /** They name the file as the stream `FILE_STREAM_ID`. */
  parameters: object;
  file: FileContent;
}

export function callWithFile(
  transport: Transport,
  way: Connection['upload'],
  call: CallWithFile,
  options: RequestOptions,
): Promise<unknown> {
  return (way === 'temporary' ? uploadThenCall : callAsMultipart)(transport, call, options);
}

async function callAsMultipart(
  transport: Transport,
  { method, parameters, file }: CallWithFile,
  options: RequestOptions,
): Promise<unknown> {
  try {
    return await transport.call(method, multipartBody(JSON.stringify(parameters), file), options);
  } catch (error) {
    if (!hasCode(error, REQUEST_REFUSED)) throw error;
    const advice = 'If the server or a proxy takes no multipart requests, set "upload: temporary" on the connection.';
    throw new EloError(error.kind, error.code, `${error.message} ${advice}`);
  }
}

/** ELO keeps a temporary file for about a minute, on one node. So the call follows at once, in the same session. */
async function uploadThenCall(
  transport: Transport,
  { method, parameters, file }: CallWithFile,
  options: RequestOptions,
): Promise<unknown> {
  const { streamId } = (await transport.call('upload', await rawBody(file), options)) as { streamId: string };
  const json = JSON.stringify(parameters, (key, value) =>
    key === 'streamId' && value === FILE_STREAM_ID ? streamId : value,
  );
  try {
    return await transport.call(method, json, { ...options, bytesToStore: file.size });
  } catch (error) {
    if (!hasCode(error, REQUEST_REFUSED)) throw error;
    throw new EloError(
      'unspecific',
      'elo-stream-lost',
      `${error.message} ELO may no longer have had the uploaded file.`,
    );
  }
}
