import { UsageError } from '../contract/errors';
import type { PlanningContext } from '../planning/types';
import type { Environment } from './storage';

/** The `deploy` scope of variable insertion. A single worker is replica 1 of 1. */
export function readDeploy(env: Environment): PlanningContext['deploy'] {
  const read = (name: string, fallback: number): number => {
    const text = env[name]?.trim();
    if (!text) return fallback;
    if (!/^\d{1,9}$/.test(text)) throw new UsageError(`${name} must be a whole number.`);
    return Number(text);
  };
  const replicaNumber = read('PILCROW_REPLICA_NUMBER', 1);
  return { replicaNumber, lastReplicaNumber: read('PILCROW_LAST_REPLICA_NUMBER', replicaNumber) };
}
