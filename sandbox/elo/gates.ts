import { EventEmitter, once } from 'node:events';
import { z } from 'zod';
import { parseOrThrow } from './errors';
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

const gateSchema = (methods: string[]) =>
  callFilterSchema(methods).extend({
    at: z.enum(['before', 'after', 'mid-copy']).optional(),
    reply: z.enum(['send', 'withhold']).optional(),
  });

/** Holds calls until a test releases them, so that the test decides the order of events and no timer does. */
export class Gate {
  private readonly held: { call: Call; done: Promise<unknown> }[] = [];
  private readonly events = new EventEmitter().setMaxListeners(0);
  readonly matches: (call: Call) => boolean;

  constructor(
    readonly options: GateOptions,
    private readonly closedGates: Set<Gate>,
    private readonly signal: AbortSignal,
  ) {
    this.matches = createCallMatcher(options);
  }

  /** How many calls have reached the gate. */
  get fired(): number {
    return this.held.length;
  }

  /** Resolves to the `count`th call once it is held. Rejects if the sandbox closes first. */
  async arrived(count = 1): Promise<Call> {
    const { signal } = this;
    return this.held[count - 1]?.call ?? once(this.events, 'arrival', { signal }).then(() => this.arrived(count));
  }

  /** Opens the gate for good, and resolves when the held calls have been carried out. */
  readonly release = async (): Promise<void> => {
    this.closedGates.delete(this);
    this.events.emit('release');
    await Promise.allSettled(this.held.map(({ done }) => done));
  };

  /** Runs `work` after the release. Rejects, without running it, if the sandbox closes first. */
  hold<T>(call: Call, work: () => T | Promise<T>): Promise<T> {
    const done = once(this.events, 'release', { signal: this.signal }).then(work);
    this.held.push({ call, done });
    this.events.emit('arrival');
    return done;
  }
}

/** The closed gates of one sandbox. `signal` aborts when that sandbox closes. */
export class Gates {
  private readonly closed = new Set<Gate>();
  /** Kept, because building it costs more than a call does. */
  private schema?: ReturnType<typeof gateSchema>;

  constructor(
    private readonly methods: string[],
    private readonly signal: AbortSignal,
  ) {}

  add(options: GateOptions): Gate {
    this.schema ??= gateSchema(this.methods);
    const gate = new Gate(parseOrThrow(this.schema, options, 'The gate'), this.closed, this.signal);
    this.closed.add(gate);
    return gate;
  }

  releaseAll(): void {
    for (const gate of this.closed) void gate.release();
  }

  /** The oldest closed gate for this call at this point. The call counts towards its `skip` and `times`. */
  match(at: GateOptions['at'], call: Call): Gate | undefined {
    return [...this.closed].find((gate) => (gate.options.at ?? 'before') === at && gate.matches(call));
  }

  /** Carries out a call between its gates. Resolves to undefined if a gate withholds the reply. */
  async pass<T>(call: Call, carryOut: () => Promise<T>): Promise<T | undefined> {
    const before = this.match('before', call);
    const reply = await (before ? before.hold(call, carryOut) : carryOut());
    const after = this.match('after', call);
    await after?.hold(call, () => {});
    return [before, after].some((gate) => gate?.options.reply === 'withhold') ? undefined : reply;
  }
}
