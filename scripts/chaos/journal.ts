import type { Report } from '../../client';
import type { Sandbox, SnapshotObject } from '../../sandbox/elo';
import type { Values } from './model';

export type Interruption = `Reset while ${'running' | 'blocked' | 'finished'}` | 'terminated';

export type Event =
  | { type: 'submitted' | 'retried' | 'abandoned'; id: string }
  | { type: 'interrupted'; id: string; how: Interruption; detail?: string }
  | { type: 'reported'; id: string; report: Report }
  /** `values` has only what the call changed, and a value that it removed is empty. */
  | { type: 'written'; user: string | undefined; method: string; values: Values }
  /** The scenario could not be played to its end. */
  | { type: 'stopped'; reason: string };

export type Entry = Event & { position: number; time: string };

/** Puts ELO's writes and the run's own acts into one order. The sandbox runs in this process, so that order is exact. */
export class Journal {
  private length = 0;
  private readonly objects = new Map<number, { values: Values; writes: Entry[] }>();

  constructor(sandbox: Sandbox) {
    for (const object of sandbox.snapshot()) this.objects.set(object.id, { values: valuesOf(object), writes: [] });
    sandbox.onWrite(({ user, method }, object) => {
      const { values = {}, writes = [] } = this.objects.get(object.id) ?? {};
      const now = valuesOf(object);
      writes.push(this.stamp({ type: 'written', user, method, values: changesBetween(values, now) }));
      this.objects.set(object.id, { values: now, writes });
    });
  }

  stamp(event: Event): Entry {
    return { position: this.length++, time: new Date().toISOString(), ...event };
  }

  /** The entries, with the writes to this object in between. */
  timeline(entries: Entry[], objectId = -1): Entry[] {
    return [...entries, ...(this.objects.get(objectId)?.writes ?? [])].sort((a, b) => a.position - b.position);
  }
}

export function valuesOf({ name, path, mask, attributes, maps }: SnapshotObject): Values {
  const values: Values = { name, place: parentOf(path), mask };
  for (const [key, list] of Object.entries(attributes)) values[key] = list.join('¶');
  for (const [domain, { strings, blobs }] of Object.entries(maps)) {
    for (const [key, value] of Object.entries({ ...strings, ...blobs })) values[`${domain}/${key}`] = value;
  }
  return values;
}

export function parentOf(path: string): string {
  return path.replace(/¶[^¶]*$/, '');
}

export function changesBetween(before: Values, after: Values): Values {
  const fields = Object.keys({ ...before, ...after }).filter((field) => before[field] !== after[field]);
  return Object.fromEntries(fields.map((field) => [field, after[field] ?? '']));
}
