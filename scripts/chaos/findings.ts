export const FAULTS = [
  'lost',
  'duplicated',
  'stale',
  'corrupted',
  'falsely reported',
  'lock broken',
  'lock kept',
] as const;

/** A run proves nothing about a situation that never arose, so each of these has to. */
export const SITUATIONS = [
  'superseded by a later submission',
  "superseded by a person's edit",
  'wrote after a later submission',
  'found its value there already',
  'counted on from a value newer than itself',
  'rejected in a race',
  'rejected on replanning after a block',
  'blocked',
  'blocked with origin-changed',
  'abandoned',
  'Reset while running',
  'Reset while blocked',
  'Reset while finished',
  'terminated',
  'edited by a person',
  "edited between Pilcrow's read and its lock",
  "kept out until Pilcrow's check-in",
  "Pilcrow waited for a person's lock",
  "a terminated run's lock was released",
  "wrote attributes beside a person's newer edit",
  "counted on from a person's edit",
  'counted on a generation 2 mask',
  'rejected on a generation 2 mask',
  'a list of rows superseded',
  'a workflow renamed itself',
  'folder locked',
  'ELO down',
  'worker killed',
  'Temporal restarted',
] as const;

export type Fault = (typeof FAULTS)[number];
export type Situation = (typeof SITUATIONS)[number];

const SHOWN_LINES = 5;

/** What was wrong, and what the run has exercised. */
export class Findings {
  readonly faults: { fault: Fault; line: string }[] = [];
  readonly situations: Map<Situation, number> = new Map();
  /** The longest that Pilcrow kept a lock without a request about the folder. */
  longestIdleLockMs = 0;

  /** Several reports may repeat one mistake, which counts once. */
  add(fault: Fault, line: string): void {
    if (!this.faults.some((known) => known.fault === fault && known.line === line)) this.faults.push({ fault, line });
  }

  count(situation: Situation): void {
    this.situations.set(situation, (this.situations.get(situation) ?? 0) + 1);
  }

  get missedSituations(): Situation[] {
    return SITUATIONS.filter((situation) => !this.situations.has(situation));
  }

  toString(): string {
    const linesOf = (fault: Fault): string[] =>
      this.faults.filter((found) => found.fault === fault).map(({ line }) => `  ${fault}: ${line}`);
    return [
      ...SITUATIONS.map((situation) => `${String(this.situations.get(situation) ?? 0).padStart(6)} ${situation}`),
      FAULTS.map((fault) => `${linesOf(fault).length} ${fault}`).join(', '),
      ...FAULTS.flatMap((fault) => linesOf(fault).slice(0, SHOWN_LINES)),
    ].join('\n');
  }
}
