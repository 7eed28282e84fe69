import type { Client } from '@temporalio/client';
import type { Payload, ProtoFailure } from '@temporalio/common';
import type { HeartbeatDetails } from '../../contract/plan';
import type { Finding } from '../../contract/report';

/** The arguments that a run was started with. Only its history has them, since any SDK may have started it. */
export async function readArguments(
  temporal: Client,
  { workflowId, runId }: { workflowId: string; runId: string },
): Promise<unknown[]> {
  const request = { namespace: temporal.options.namespace, execution: { workflowId, runId }, maximumPageSize: 1 };
  const { history } = await temporal.workflowService.getWorkflowExecutionHistory(request);
  const payloads = history?.events?.[0]?.workflowExecutionStartedEventAttributes?.input?.payloads ?? [];
  return decodePayloads({ temporal }, payloads);
}

/** Decodes the payloads of a raw gRPC reply, which the SDK leaves encoded. */
export async function decodePayloads({ temporal }: { temporal: Client }, payloads: Payload[]): Promise<unknown[]> {
  const { payloadCodecs, payloadConverter } = temporal.options.loadedDataConverter;
  let plain = payloads;
  for (const codec of payloadCodecs.toReversed()) plain = await codec.decode(plain);
  return plain.map((payload) => payloadConverter.fromPayload(payload));
}

/** The code and message that an activity gave, below the failures that Temporal wraps around them. */
export async function findingIn(temporal: Client, failure: ProtoFailure): Promise<Finding | undefined> {
  const { applicationFailureInfo, timeoutFailureInfo, encodedAttributes, cause } = failure;
  if (applicationFailureInfo) {
    const [decoded] = (await decodePayloads({ temporal }, encodedAttributes ? [encodedAttributes] : [])) as Error[];
    return { code: applicationFailureInfo.type || 'error', message: (decoded ?? failure).message ?? '' };
  }
  const [details] = await decodePayloads({ temporal }, timeoutFailureInfo?.lastHeartbeatDetails?.payloads ?? []);
  return (cause && (await findingIn(temporal, cause))) ?? (details as HeartbeatDetails | undefined)?.lastFailure;
}
