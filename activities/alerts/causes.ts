import { type Group, NO_WORKER, type Summary } from '../../contract/overview';

/** A submission that a cause holds up. Its times are in milliseconds since 1970. */
export interface Member {
  id: string;
  step: string;
  since: number;
  expiresAt?: number;
}

export interface Cause {
  status: Group['status'];
  code: string;
  steps: string[];
  /** Oldest first, and never empty. */
  members: Member[];
}

/** An outage catches each submission at another step, and is one cause all the same. */
export function keyOf({ status, code, steps }: Pick<Cause, 'status' | 'code' | 'steps'>): string {
  return JSON.stringify(status === 'waiting' ? [status, code] : [status, code, steps[0]]);
}

export function causesOf({ groups, summaries }: { groups: Group[]; summaries: Summary[] }): Cause[] {
  const times = new Map(summaries.map((summary) => [summary.id, summary]));
  const causes = new Map<string, Cause>();
  // Only a worker can send a message, so that it lacks one would be out of date already.
  for (const group of groups.filter(({ code }) => code !== NO_WORKER)) {
    const { status, code, step } = group;
    const members = group.ids.map((id) => {
      const { since = group.since, expiresAt } = times.get(id) ?? {};
      return { id, step, since: Date.parse(since), expiresAt: expiresAt ? Date.parse(expiresAt) : undefined };
    });
    const key = keyOf({ status, code, steps: [step] });
    const known = causes.get(key);
    causes.set(key, {
      status,
      code,
      steps: [...(known?.steps ?? []), step],
      members: [...(known?.members ?? []), ...members].sort((a, b) => a.since - b.since),
    });
  }
  return [...causes.values()];
}

export function beginOf({ members }: Cause): number {
  return members[0]?.since ?? 0;
}
