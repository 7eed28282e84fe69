import type { Call, Fault, Sandbox } from '../../sandbox/elo';
import { PERSON } from './archive';
import { purposeOf } from './calls';

export type TrapKind = 'refuse' | 'lock' | 'slow' | 'cut';

export interface Trap {
  /** Resolves when the first call is caught. */
  hit: Promise<void>;
  remove(): void;
}

export const REFUSAL = 'elo-access-denied';
const FAULTS: Record<TrapKind, Fault> = {
  refuse: { kind: 'fail-before', code: 5024 },
  lock: { kind: 'locked' },
  // A gate could hold the write for longer than the settling time, which the guarantee does not cover.
  slow: { kind: 'delay', delayMs: 1_500 },
  cut: { kind: 'refuse' },
};

/** Faults that scenarios aim at chosen writes. The oldest fault strikes, so create this before the random ones. */
export class Traps {
  private readonly set = new Set<{ kind: TrapKind; catches(call: Call): boolean; onHit(): void }>();

  constructor({ faults }: Sandbox) {
    // No fault strikes the person, whose late write could land without its lock.
    faults.add({ kind: 'delay', delayMs: 0, times: Infinity, when: ({ user }) => user === PERSON });
    for (const [kind, fault] of Object.entries(FAULTS)) {
      faults.add({ ...fault, times: Infinity, when: (call) => this.isCaught(kind, call) });
    }
  }

  add(kind: TrapKind, catches: (call: Call) => boolean): Trap {
    const trap = { kind, catches, onHit: (): void => undefined };
    const hit = new Promise<void>((resolve) => {
      trap.onHit = resolve;
    });
    this.set.add(trap);
    return { hit, remove: () => void this.set.delete(trap) };
  }

  private isCaught(kind: string, call: Call): boolean {
    if (call.user === PERSON || ['read', 'unlock'].includes(purposeOf(call))) return false;
    const trap = [...this.set].find((candidate) => candidate.kind === kind && candidate.catches(call));
    trap?.onHit();
    return trap !== undefined;
  }
}
