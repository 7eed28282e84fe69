import type { Report } from '../../client';
import type { Call, Sandbox, SnapshotObject } from '../../sandbox/elo';
import { type Purpose, purposeOf, targetOf } from './calls';
import type { Values } from './model';
import { changesBetween, valuesOf } from './values';

export type Interruption = `Reset while ${'running' | 'blocked' | 'finished'}` | 'terminated';

export type Event =
  | { type: 'submitted' | 'retried' | 'abandoned'; id: string }
  | { type: 'interrupted'; id: string; how: Interruption; detail?: string }
  | { type: 'reported'; id: string; report: Report }
  /** `values` has only what the call changed, and a value that it removed is empty. */
  | { type: 'written'; user: string | undefined; method: string; values: Values }
  /** A call of `user` has given the lock to `holder`, or released it. */
  | { type: 'lock'; user: string | undefined; holder: string | null }
  /** A call about a locked object has arrived. It may fail yet. */
  | { type: 'requested'; user: string | undefined; purpose: Purpose }
  /** The scenario could not be played to its end. */
  | { type: 'stopped'; reason: string };

export type Entry = Event & { position: number; time: string };

interface KnownObject {
  id: number;
  values: Values;
  holder: string | null;
  entries: Entry[];
}

/** Puts ELO's writes and the run's own acts into one order. The sandbox runs in this process, so that order is exact. */
export class Journal {
  private length = 0;
  /** Each object is here under its id and under its GUID. */
  private readonly objects = new Map<string, KnownObject>();
  private readonly idsByName = new Map<string, number>();

  constructor(sandbox: Sandbox) {
    for (const object of sandbox.snapshot()) this.know(object).values = valuesOf(object);
    sandbox.onWrite((call, object) => this.noteWrite(call, object));
    // A fault's filter sees every call, also those that fail. This one never strikes.
    sandbox.faults.add({ kind: 'delay', times: Infinity, when: (call) => Boolean(this.noteRequest(call)) });
  }

  stamp(event: Event): Entry {
    return { position: this.length++, time: new Date().toISOString(), ...event };
  }

  /** The entries, with what happened to this object in between. */
  timeline(entries: Entry[], objectId = -1): Entry[] {
    const own = this.objects.get(String(objectId))?.entries ?? [];
    return [...entries, ...own].sort((a, b) => a.position - b.position);
  }

  /** The id of the object that the call is about. */
  targetOf(call: Call): number | undefined {
    return this.objects.get(targetOf(call))?.id;
  }

  /** The id of the last object that a call has written under this name. */
  idOf(name: string): number | undefined {
    return this.idsByName.get(name);
  }

  get hasLocks(): boolean {
    return [...this.objects.values()].some(({ holder }) => holder !== null);
  }

  private know({ id, guid }: SnapshotObject): KnownObject {
    const known = this.objects.get(guid) ?? { id, values: {}, holder: null, entries: [] };
    this.objects.set(guid, known).set(String(id), known);
    return known;
  }

  private noteWrite({ user, method }: Call, object: SnapshotObject): void {
    const known = this.know(object);
    const [now, holder] = [valuesOf(object), object.lockedBy];
    const values = changesBetween(known.values, now);
    if (Object.keys(values).length > 0) known.entries.push(this.stamp({ type: 'written', user, method, values }));
    if (holder !== known.holder) known.entries.push(this.stamp({ type: 'lock', user, holder }));
    Object.assign(known, { values: now, holder });
    this.idsByName.set(object.name, object.id);
  }

  private noteRequest(call: Call): void {
    const known = this.objects.get(targetOf(call));
    if (known?.holder) known.entries.push(this.stamp({ type: 'requested', user: call.user, purpose: purposeOf(call) }));
  }
}
