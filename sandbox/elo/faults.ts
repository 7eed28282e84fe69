import { createHash } from 'node:crypto';
import { z } from 'zod';
import { CODES, checked } from './errors';
import type { Call } from './traffic';

export const FAULT_KINDS = [
  'refuse',
  'fail-before',
  'drop-reply',
  'late-write',
  'bad-gateway',
  'bad-gateway-after',
  'expire-session',
  'locked',
  'half-copy',
  'delay',
] as const;

export type FaultKind = (typeof FAULT_KINDS)[number];

/** Chooses the calls that a fault or a gate applies to. */
export interface CallFilter {
  method?: string;
  when?: (call: Call) => boolean;
  /** Matching calls to let pass first. */
  skip?: number;
  /** 1 by default; Infinity is allowed. */
  times?: number;
}

export interface Fault extends CallFilter {
  /** half-copy matches processTrees only. */
  kind: FaultKind;
  /** For fail-before; 2003 by default. */
  code?: number;
  /** For late-write and delay; 1000 by default. */
  delayMs?: number;
}

export interface RandomFaults {
  seed: number | string;
  /** The share of calls that fail, from 0 to 1. */
  rate: number;
  kinds?: readonly FaultKind[];
  delayMs?: number;
}

export interface FaultHandle {
  readonly fired: number;
  readonly firedByKind: Partial<Record<FaultKind, number>>;
  remove(): void;
}

/** What happens to one call. */
export interface Strike {
  kind: FaultKind;
  code: number;
  delayMs: number;
}

export interface FaultPlan {
  add(fault: Fault): FaultHandle;
  random(faults: RandomFaults): FaultHandle;
  clear(): void;
  strikeFor(call: Call): Strike | undefined;
}

/** Sees every call, so that it can count, but strikes only if no earlier rule has. */
type Rule = (call: Call, taken: boolean) => Strike | undefined;

export const milliseconds = z
  .number()
  .min(0)
  .max(2 ** 31 - 1);

export const callFilterSchema = (methods: string[]) =>
  z.strictObject({
    method: z.enum(methods).optional(),
    when: z.custom<Fault['when']>((value) => typeof value === 'function', 'expected a function').optional(),
    skip: z.int().min(0).default(0),
    times: z.union([z.int().min(0), z.literal(Infinity)]).default(1),
  });

const faultSchema = (methods: string[]) =>
  callFilterSchema(methods).extend({
    kind: z.enum(FAULT_KINDS),
    code: z.int().default(CODES.TEMP_PROBLEM),
    delayMs: milliseconds.default(1000),
  });

const randomSchema = z.strictObject({
  seed: z.union([z.number(), z.string()]),
  rate: z.number().min(0).max(1),
  kinds: z
    .array(z.enum(FAULT_KINDS))
    .min(1)
    .default([...FAULT_KINDS]),
  delayMs: milliseconds.default(1000),
});

const canStrike = (kind: FaultKind, call: Call): boolean => kind !== 'half-copy' || call.method === 'processTrees';

export function createFaultPlan(methods: string[]): FaultPlan {
  const schema = faultSchema(methods);
  const rules = new Map<Rule, (kind: FaultKind) => void>();

  function install(rule: Rule): FaultHandle {
    const handle = { fired: 0, firedByKind: {} as FaultHandle['firedByKind'], remove: () => void rules.delete(rule) };
    rules.set(rule, (kind) => {
      handle.fired++;
      handle.firedByKind[kind] = (handle.firedByKind[kind] ?? 0) + 1;
    });
    return handle;
  }

  return {
    add: (fault) => install(countingRule(checked(schema, fault, 'The fault'))),
    random: (faults) => install(randomRule(checked(randomSchema, faults, 'The random fault'))),
    clear: () => rules.clear(),
    strikeFor(call) {
      let first: Strike | undefined;
      for (const [rule, count] of rules) {
        const strike = rule(call, first !== undefined);
        if (!strike) continue;
        count(strike.kind);
        first = strike;
      }
      return first;
    },
  };
}

/** Counts `skip` and `times` down. A call that an earlier fault has `taken` counts as skipped, but does not match. */
export function createCallMatcher(
  filter: z.output<ReturnType<typeof callFilterSchema>>,
): (call: Call, taken?: boolean) => boolean {
  let { method, when, skip, times } = filter;
  return (call, taken) => {
    if (times === 0 || (method ?? call.method) !== call.method || (when && !when(call))) return false;
    if (skip-- > 0 || taken) return false;
    times--;
    return true;
  };
}

function countingRule(fault: z.output<ReturnType<typeof faultSchema>>): Rule {
  const matches = createCallMatcher(fault);
  return (call, taken) => (canStrike(fault.kind, call) && matches(call, taken) ? fault : undefined);
}

function randomRule({ seed, rate, kinds, delayMs }: z.output<typeof randomSchema>): Rule {
  let calls = 0;
  return (call, taken) => {
    const dice = createHash('sha256').update(`${seed}/${calls++}`).digest();
    if (taken || dice.readUInt32BE(0) / 2 ** 32 >= rate) return undefined;
    const possible = kinds.filter((kind) => canStrike(kind, call));
    const kind = possible[dice.readUInt32BE(4) % possible.length];
    return kind && { kind, code: CODES.TEMP_PROBLEM, delayMs };
  };
}
