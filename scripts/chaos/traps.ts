import type { Call, Fault, Sandbox } from '../../sandbox/elo';
import { PERSON } from './forms';

export type TrapKind = 'refuse' | 'lock' | 'slow';

export interface Trap {
  /** Resolves when the first call is caught. */
  hit: Promise<void>;
  remove(): void;
}

export const REFUSAL = 'elo-access-denied';
const WRITES = ['checkinSord', 'checkinMap', 'copySord'];
const FAULTS: Record<TrapKind, Fault> = {
  refuse: { kind: 'fail-before', code: 5024 },
  lock: { kind: 'locked' },
  // A gate could hold the write for longer than the settling time, which the guarantee does not cover.
  slow: { kind: 'delay', delayMs: 1_500 },
};

/** Faults that scenarios aim at chosen writes. The oldest fault strikes, so create this before the random ones. */
export class Traps {
  private readonly set = new Set<{ kind: TrapKind; catches(call: Call): boolean; onHit(): void }>();

  constructor({ faults }: Sandbox) {
    // A person's edit must not land late, or it would race the next submission.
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
    if (!WRITES.includes(call.method)) return false;
    const trap = [...this.set].find((candidate) => candidate.kind === kind && candidate.catches(call));
    trap?.onHit();
    return trap !== undefined;
  }
}
