import { createHash } from 'node:crypto';
import { z } from 'zod';
import { CODES, parseOrThrow } from './errors';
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
  'timeout-after',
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

export type RandomFaults = z.input<typeof randomSchema>;

export interface FaultHandle {
  readonly fired: number;
  readonly firedByKind: Partial<Record<FaultKind, number>>;
  remove(): void;
}

export type InjectedFault = Required<Pick<Fault, 'kind' | 'code' | 'delayMs'>>;

/** A rule sees every call, so that it can count, but returns a fault only if no older rule has. */
type Rule = (call: Call, alreadyFaulted: boolean) => InjectedFault | undefined;

export const milliseconds = z
  .number()
  .min(0)
  .max(2 ** 31 - 1);

export const callFilterSchema = (methods: string[]) =>
  z.strictObject({
    method: z.enum(methods).optional(),
    when: z.custom<Fault['when']>((value) => typeof value === 'function', 'expected a function').optional(),
    skip: z.int().min(0).optional(),
    times: z.union([z.int().min(0), z.literal(Infinity)]).optional(),
  });

const faultSchema = (methods: string[]) =>
  callFilterSchema(methods).extend({
    kind: z.enum(FAULT_KINDS),
    code: z.int().default(CODES.TEMP_PROBLEM),
    delayMs: milliseconds.default(1000),
  });

const randomSchema = z.strictObject({
  seed: z.union([z.number(), z.string()]),
  /** The share of calls that fail. */
  rate: z.number().min(0).max(1),
  kinds: z.array(z.enum(FAULT_KINDS)).min(1).readonly().default(FAULT_KINDS),
  delayMs: milliseconds.default(1000),
});

const appliesTo = (kind: FaultKind, call: Call): boolean => kind !== 'half-copy' || call.method === 'processTrees';

/** The faults that are set, oldest first. */
export class FaultPlan {
  private readonly rules = new Set<Rule>();

  constructor(private readonly methods: string[]) {}

  add(options: Fault): FaultHandle {
    const fault = parseOrThrow(faultSchema(this.methods), options, 'The fault');
    const matches = createCallMatcher(fault);
    return this.install((call, alreadyFaulted) =>
      appliesTo(fault.kind, call) && matches(call, alreadyFaulted) ? fault : undefined,
    );
  }

  random(options: RandomFaults): FaultHandle {
    return this.install(randomRule(parseOrThrow(randomSchema, options, 'The random fault')));
  }

  clear(): void {
    this.rules.clear();
  }

  faultFor(call: Call): InjectedFault | undefined {
    let first: InjectedFault | undefined;
    for (const rule of this.rules) first = rule(call, first !== undefined) ?? first;
    return first;
  }

  private install(rule: Rule): FaultHandle {
    const firedByKind: FaultHandle['firedByKind'] = {};
    const handle = { fired: 0, firedByKind, remove: () => void this.rules.delete(counted) };
    const counted: Rule = (call, alreadyFaulted) => {
      const fault = rule(call, alreadyFaulted);
      if (!fault) return undefined;
      handle.fired++;
      firedByKind[fault.kind] = (firedByKind[fault.kind] ?? 0) + 1;
      return fault;
    };
    this.rules.add(counted);
    return handle;
  }
}

/** Counts `skip` and `times` down. A call that an older fault already has uses up a skip, but never matches. */
export function createCallMatcher({ method, when, skip = 0, times = 1 }: CallFilter) {
  return (call: Call, alreadyFaulted = false): boolean => {
    if (times === 0 || (method ?? call.method) !== call.method || (when && !when(call))) return false;
    if (skip-- > 0 || alreadyFaulted) return false;
    times--;
    return true;
  };
}

function randomRule({ seed, rate, kinds, delayMs }: z.output<typeof randomSchema>): Rule {
  let calls = 0;
  return (call, alreadyFaulted) => {
    const hash = createHash('sha256').update(`${seed}/${calls++}`).digest();
    if (alreadyFaulted || hash.readUInt32BE(0) / 2 ** 32 >= rate) return undefined;
    const possible = kinds.filter((kind) => appliesTo(kind, call));
    const kind = possible[hash.readUInt32BE(4) % possible.length];
    return kind && { kind, code: CODES.TEMP_PROBLEM, delayMs };
  };
}
