import { Client, Connection, isGrpcServiceError } from '@temporalio/client';
import { TemporalUnreachableError, UsageError } from '../../contract/errors';
import { createEncryptionCodec, dataConverterFor } from './encryption';
import type { TemporalSettings } from './settings';

export const GRPC = {
  cancelled: 1,
  invalidArgument: 3,
  deadlineExceeded: 4,
  notFound: 5,
  alreadyExists: 6,
  permissionDenied: 7,
  resourceExhausted: 8,
  failedPrecondition: 9,
  aborted: 10,
  unimplemented: 12,
  internal: 13,
  unavailable: 14,
  unauthenticated: 16,
} as const;

const CONNECT_TIMEOUT_MS = 4_000;

/** Fails within seconds, and says whether the server, the credentials or the namespace is at fault. */
export async function connectToTemporal(settings: TemporalSettings): Promise<Client> {
  const { namespace } = settings;
  const { address } = settings.connection;
  await checkTls(settings, CONNECT_TIMEOUT_MS);
  const connection = Connection.lazy({ ...settings.connection, connectTimeout: CONNECT_TIMEOUT_MS });
  try {
    await connection.ensureConnected();
    await connection.withDeadline(Date.now() + CONNECT_TIMEOUT_MS, () =>
      connection.workflowService.describeNamespace({ namespace }),
    );
  } catch (error) {
    await connection.close();
    if (hasGrpcStatus(error, GRPC.notFound)) {
      throw new UsageError(
        `Temporal at ${address} has no namespace "${namespace}". Create it, or set TEMPORAL_NAMESPACE.`,
      );
    }
    if (hasGrpcStatus(error, GRPC.unauthenticated, GRPC.permissionDenied)) {
      throw new UsageError(
        `Temporal at ${address} refused access to "${namespace}". Check TEMPORAL_API_KEY and TEMPORAL_TLS*.`,
      );
    }
    throw new TemporalUnreachableError(address, error);
  }
  const dataConverter = dataConverterFor(settings.encryptionKeys) ?? { payloadCodecs: [createEncryptionCodec([])] };
  return new Client({ connection, namespace, dataConverter });
}

/** The SDK wraps some gRPC errors and passes others on. */
export function hasGrpcStatus(error: unknown, ...statuses: number[]): boolean {
  if (isGrpcServiceError(error)) return statuses.includes(error.code);
  return error instanceof Error && hasGrpcStatus(error.cause, ...statuses);
}

/** Whether a request to Temporal has failed in a way that passes by itself. */
export function isTemporalOutage(error: unknown): boolean {
  const { unavailable, deadlineExceeded, resourceExhausted, aborted, internal } = GRPC;
  return hasGrpcStatus(error, unavailable, deadlineExceeded, resourceExhausted, aborted, internal);
}

/** Temporal's SQL search never finds a text with these characters, however it is escaped. */
export function isQueryable(text: string): boolean {
  return !/["\\\p{Cc}\p{Cs}]/u.test(text);
}

/** Advice for each of OpenSSL's and Node's messages. The first that matches applies. */
const ADVICE: [RegExp, string][] = [
  [
    /wrong version number|packet length too long/,
    'The server does not speak TLS. If that is meant, set TEMPORAL_TLS=false.',
  ],
  [/ALTNAME/, 'Set TEMPORAL_TLS_SERVER_NAME to a name in its certificate.'],
  [/alert|key values|PEM|DECODER/, 'Check TEMPORAL_TLS_CLIENT_CERT_PATH and TEMPORAL_TLS_CLIENT_KEY_PATH.'],
  [/certificate/, "Check the server's certificate and TEMPORAL_TLS_SERVER_CA_CERT_PATH."],
];

/** Throws if a handshake fails. The SDK would go on trying, and then report no more than a timeout. */
async function checkTls({ connection: options }: TemporalSettings, timeoutMs: number): Promise<void> {
  if (!(options.tls ?? options.apiKey)) return;
  try {
    // Without its interceptors the SDK makes one attempt.
    const probe = Connection.lazy({ ...options, interceptors: [] });
    await probe
      .withDeadline(Date.now() + timeoutMs, () => probe.workflowService.getSystemInfo({}))
      .finally(() => probe.close());
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    const cause = String(code).startsWith('ERR_OSSL')
      ? message
      : /Last error: (.*?)(\. Resolution note|\n|$)/.exec(message)?.[1];
    const advice = ADVICE.find(([pattern]) => pattern.test(cause ?? ''))?.[1];
    if (advice) throw new UsageError(`TLS with Temporal at ${options.address} failed (${cause}). ${advice}`);
  }
}
