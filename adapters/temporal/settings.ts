import type { TLSConfig } from '@temporalio/client';
import { loadClientConnectConfig } from '@temporalio/envconfig';
import type { Environment } from '../../config/storage';
import { UsageError } from '../../contract/errors';
import { DEFAULT_TASK_QUEUE } from '../../contract/names';
import { type EncryptionKey, parseEncryptionKeys } from './encryption';

/** How to reach Temporal. Whatever is left out comes from the environment. */
export interface TemporalOptions {
  /** `TEMPORAL_ADDRESS`, or else `127.0.0.1:7233`. */
  address?: string;
  /** `TEMPORAL_NAMESPACE`, or else `default`. */
  namespace?: string;
  /** `PILCROW_TASK_QUEUE`, or else `pilcrow`. */
  taskQueue?: string;
  /** The `TEMPORAL_TLS*` variables. */
  tls?: TLSConfig | boolean;
  /** `TEMPORAL_API_KEY`. */
  apiKey?: string;
  /** `PILCROW_ENCRYPTION_KEYS`: `id:base64` pairs, separated by commas. The first one encrypts. */
  encryptionKeys?: string;
  /** Stands in for `process.env`. */
  env?: Environment;
}

export interface TemporalSettings {
  connection: { address: string; tls?: TLSConfig | boolean; apiKey?: string; metadata?: Record<string, string> };
  namespace: string;
  taskQueue: string;
  encryptionKeys: EncryptionKey[];
}

export function resolveTemporal(options: TemporalOptions): TemporalSettings {
  const env = options.env ?? process.env;
  const { connectionOptions: standard, namespace } = readStandardVariables(env);
  return {
    connection: {
      address: options.address ?? (standard.address || '127.0.0.1:7233'),
      tls: options.tls ?? standard.tls ?? undefined,
      apiKey: options.apiKey ?? standard.apiKey,
      metadata: standard.metadata as Record<string, string> | undefined,
    },
    namespace: options.namespace ?? (namespace || 'default'),
    taskQueue: options.taskQueue ?? (env.PILCROW_TASK_QUEUE || DEFAULT_TASK_QUEUE),
    encryptionKeys: parseEncryptionKeys(options.encryptionKeys ?? env.PILCROW_ENCRYPTION_KEYS ?? ''),
  };
}

function readStandardVariables(env: Environment): ReturnType<typeof loadClientConnectConfig> {
  // Empty counts as unset, which is how Compose passes on a variable that has no value.
  const set = Object.entries(env).filter((entry): entry is [string, string] => Boolean(entry[1]));
  const has = (part: string): boolean => set.some(([name]) => name.startsWith(`TEMPORAL_TLS_CLIENT_${part}_`));
  // Given only one of the two, the SDK would silently connect without a client certificate.
  if (has('CERT') !== has('KEY')) {
    throw new UsageError(
      'TEMPORAL_TLS_CLIENT_CERT_* and TEMPORAL_TLS_CLIENT_KEY_* must give a certificate and its key.',
    );
  }
  try {
    return loadClientConnectConfig({ overrideEnvVars: Object.fromEntries(set) });
  } catch (error) {
    throw new UsageError(`The TEMPORAL_* settings cannot be used: ${(error as Error).message}`);
  }
}
