// The calls that only `pilcrow probe` makes. Filing needs none of them.
import type { Ix } from './connection';
import { NO_LOCK } from './constants';
import { required } from './errors';
import { FILE_NAME_LINE, type Sord } from './sords';

/** Replaces some parameters of some methods, so that the adapter's own functions can run on a small scale. */
export function withParameters(ix: Ix, byMethod: Record<string, object>): Ix {
  return { ...ix, call: (method, parameters, file) => ix.call(method, { ...parameters, ...byMethod[method] }, file) };
}

export function fileNameOf({ objKeys }: Sord): string | undefined {
  return objKeys?.find(({ id }) => Number(id) === FILE_NAME_LINE.id)?.data?.[0];
}

/** `document` must have been read just before, since its URL expires. */
export function downloadDocument(ix: Ix, document: Sord): Promise<Buffer> {
  const { docVersion } = document as { docVersion?: { url?: string; contentType?: string } };
  return ix.download(required(docVersion?.url || undefined, 'checkoutSord'), docVersion?.contentType);
}

export async function terminateWorkflow(ix: Ix, flowId: number): Promise<void> {
  await ix.call('terminateWorkFlow', { flowId: String(flowId), unlockZ: NO_LOCK });
}
