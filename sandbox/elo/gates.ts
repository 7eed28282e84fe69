import { EventEmitter, once } from 'node:events';
import { z } from 'zod';
import { checked } from './errors';
import { type CallFilter, callFilterSchema, createCallMatcher } from './faults';
import type { Call } from './traffic';

export interface GateOptions extends CallFilter {
  /**
   * Where the call waits: `before` it is carried out (the default), `after` that but before its reply, or, with
   * `mid-copy`, in the job that processTrees has started, once the first object has been copied.
   */
  at?: 'before' | 'after' | 'mid-copy';
  /** With `withhold`, the caller gets no answer even after the release. */
  reply?: 'send' | 'withhold';
}

/** Holds calls until a test releases them, so that the test decides the order of events and no timer does. */
export interface Gate {
  /** How many calls have reached the gate. */
  readonly fired: number;
  /** Resolves to the `count`th call (the first by default) once it is held. Rejects if the sandbox closes first. */
  arrived(count?: number): Promise<Call>;
  /** Opens the gate for good, and resolves when the held calls have been carried out. */
  release(): Promise<void>;
}

interface ClosedGate extends Gate {
  matches(at: GateOptions['at'], call: Call): boolean;
  withholdsReply: boolean;
  hold<T>(call: Call, work: () => Promise<T>): Promise<T>;
}

const nothing = async (): Promise<void> => {};

/** The closed gates of one sandbox. A call that is still held when `closing` aborts is dropped. */
export class Gates {
  private readonly closed = new Set<ClosedGate>();

  constructor(private readonly closing: AbortSignal) {}

  add(options: GateOptions, methods: string[]): Gate {
    const schema = callFilterSchema(methods).extend({
      at: z.enum(['before', 'after', 'mid-copy']).default('before'),
      reply: z.enum(['send', 'withhold']).default('send'),
    });
    const { at, reply, ...filter } = checked(schema, options, 'The gate');
    const matches = createCallMatcher(filter);
    const events = new EventEmitter().setMaxListeners(0);
    const next = (event: string): Promise<unknown> => once(events, event, { signal: this.closing });
    const held: { call: Call; done: Promise<unknown> }[] = [];

    const gate: ClosedGate = {
      matches: (point, call) => point === at && matches(call),
      withholdsReply: reply === 'withhold',
      get fired() {
        return held.length;
      },
      hold(call, work) {
        const done = next('release').then(work);
        held.push({ call, done });
        events.emit('arrival');
        return done;
      },
      arrived: async (count = 1) => held[count - 1]?.call ?? next('arrival').then(() => gate.arrived(count)),
      release: async () => {
        this.closed.delete(gate);
        events.emit('release');
        await Promise.allSettled(held.map(({ done }) => done));
      },
    };
    this.closed.add(gate);
    return gate;
  }

  releaseAll(): void {
    for (const gate of this.closed) void gate.release();
  }

  /** Carries out a call between its gates. Resolves to undefined if a gate withholds the reply. */
  async pass<T>(call: Call, carryOut: () => Promise<T>): Promise<T | undefined> {
    const before = this.find('before', call);
    const reply = await (before ? before.hold(call, carryOut) : carryOut());
    const after = this.find('after', call);
    await after?.hold(call, nothing);
    return before?.withholdsReply || after?.withholdsReply ? undefined : reply;
  }

  async passMidCopy(call: Call): Promise<void> {
    await this.find('mid-copy', call)?.hold(call, nothing);
  }

  private find(at: GateOptions['at'], call: Call): ClosedGate | undefined {
    return [...this.closed].find((gate) => gate.matches(at, call));
  }
}
