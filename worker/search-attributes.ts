import { setTimeout as sleep } from 'node:timers/promises';
import type { Client } from '@temporalio/client';
import type { Logger } from 'pino';
import { GRPC, hasGrpcStatus } from '../adapters/temporal/connect';
import { UsageError } from '../contract/errors';
import { CAUSE_ATTRIBUTES, SEARCH_ATTRIBUTES } from '../contract/names';

const KEYWORD = 2;
const REQUEST_DEADLINE_MS = 10_000;
/** A cluster's servers learn of a new attribute within about a minute. */
const KNOWN_WITHIN_MS = 90_000;
const ASK_AGAIN_MS = 30_000;

/**
 * A workflow that sets an unregistered attribute hangs for ever. So the worker does not start without the basic ones,
 * and the function that this resolves to says whether workflows may set the optional ones.
 */
export async function ensureSearchAttributes(temporal: Client, logger: Logger): Promise<() => boolean> {
  const { namespace } = temporal.options;
  const refusal = await register(temporal, Object.values(SEARCH_ATTRIBUTES));
  if (refusal) throw new UsageError(explain(namespace, refusal, 'then start again'));

  const optional = Object.values(CAUSE_ATTRIBUTES);
  const lack = await register(temporal, optional);
  if (!lack) return () => true;
  logger.warn(explain(namespace, lack, "so that the Temporal UI's list shows why a submission waits. All else works"));

  let areKnown = false;
  let nextAskAt = 0;
  return () => {
    if (!areKnown && performance.now() >= nextAskAt) {
      nextAskAt = performance.now() + ASK_AGAIN_MS;
      // No submission waits for the answer.
      missingOf(temporal, optional).then(
        (missing) => {
          areKnown = missing.length === 0;
        },
        () => undefined,
      );
    }
    return areKnown;
  };
}

interface Refusal {
  names: string[];
  cause: string;
}

async function register(temporal: Client, keys: { name: string }[]): Promise<Refusal | undefined> {
  const { namespace } = temporal.options;
  const missing = await missingOf(temporal, keys);
  for (const [index, name] of missing.entries()) {
    try {
      await temporal.withDeadline(Date.now() + REQUEST_DEADLINE_MS, () =>
        temporal.connection.operatorService.addSearchAttributes({ namespace, searchAttributes: { [name]: KEYWORD } }),
      );
    } catch (error) {
      if (hasGrpcStatus(error, GRPC.alreadyExists)) continue;
      return {
        names: missing.slice(index),
        cause: (error as { details?: string }).details ?? (error as Error).message,
      };
    }
  }

  const deadline = Date.now() + KNOWN_WITHIN_MS;
  for (const name of missing) {
    while ((await isKnown(temporal, name)) === false) {
      if (Date.now() > deadline) return { names: [name], cause: 'it was accepted, but queries do not know it' };
      await sleep(500);
    }
  }
}

async function missingOf(temporal: Client, keys: { name: string }[]): Promise<string[]> {
  const known = await Promise.all(keys.map(({ name }) => isKnown(temporal, name)));
  return keys.filter((_, index) => !known[index]).map(({ name }) => name);
}

/** Asks with a query, which any worker may do, where listing the attributes may need an operator's rights. */
async function isKnown(temporal: Client, name: string): Promise<boolean | undefined> {
  try {
    await temporal.withDeadline(Date.now() + REQUEST_DEADLINE_MS, () => temporal.workflow.count(`${name} = "known"`));
    return true;
  } catch (error) {
    if (hasGrpcStatus(error, GRPC.invalidArgument)) return false;
    if (hasGrpcStatus(error, GRPC.unimplemented)) return undefined;
    throw error;
  }
}

function explain(namespace: string, { names, cause }: Refusal, purpose: string): string {
  const commands = names.map(
    (name) => `  temporal operator search-attribute create --namespace ${namespace} --name ${name} --type Keyword`,
  );
  const cloudFlags = names.map((name) => `--search-attribute ${name}=Keyword`);
  return (
    `The namespace "${namespace}" lacks search attributes, and the worker could not register them (${cause}).\n` +
    `Have an administrator add them, ${purpose}:\n${commands.join('\n')}\n` +
    `On Temporal Cloud, add them in the namespace's settings, or with:\n` +
    `  tcld namespace search-attributes add --namespace ${namespace} ${cloudFlags.join(' ')}`
  );
}
