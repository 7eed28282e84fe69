// The queries and signals that workflows answer and callers send.
import { defineQuery, defineSignal, type QueryDefinition, type SignalDefinition } from '@temporalio/workflow';
import type { ReindexProgress } from './entries';
import type { Command, Report } from './report';

export const reportQuery: QueryDefinition<Report> = defineQuery('report');

export const commandSignals: Record<Command, SignalDefinition> = {
  retry: defineSignal('retry'),
  skip: defineSignal('skip'),
  abandon: defineSignal('abandon'),
};

export const progressQuery: QueryDefinition<ReindexProgress> = defineQuery('progress');

/** Wakes a section's `notification`, which sends what has changed after this delay. */
export const changedSignal: SignalDefinition<[delayMs?: number]> = defineSignal('changed');

/** Tells a connection's `lockWatch` that locks are being taken in ELO, so that it stays. */
export const lockingSignal: SignalDefinition = defineSignal('locking');
