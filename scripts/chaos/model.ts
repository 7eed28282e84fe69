// The rules of order and conflicts, for one folder. This file imports nothing, so it cannot mirror a mistake of the product.

/** By field: `name`, `place`, `mask`, an attribute's key, or `domain/key` for a map. A list of rows is one attribute. */
export type Values = Record<string, string>;

/** What a submission asks for. */
export interface Intent {
  id: string;
  isCreate?: boolean;
  /** The values that do not depend on what the folder has. */
  sets: Values;
  /** Only for a form that reads `ORIGIN_` values. */
  origin?: { reads: string[]; condition?(origin: Values): boolean; computes?(origin: Values): Values };
}

interface Write {
  field: string;
  value: string;
  /** Absent for a person's edit. */
  by?: Accepted;
  isComputed?: boolean;
}

/** A submission that Temporal has accepted. Its moments are positions in the list of writes. */
export interface Accepted extends Intent {
  /** When Temporal accepted it. Of two with the same rank, either may stand. */
  rank: number;
  arrivedAt: number;
  /** Its first block, Reset or termination. */
  interruptedAt?: number;
  /** What the folder had just before its first write. */
  read?: Values;
  hasFailedCondition?: boolean;
}

export const isMapKey = (field: string): boolean => field.includes('/');
export const isAttribute = (field: string): boolean => !isMapKey(field) && !['name', 'place', 'mask'].includes(field);
const isProtectedFromRetry = (field: string): boolean => !isMapKey(field) && field !== 'mask';

/**
 * Is told what happened to a folder, in order, and says what the rules allow.
 *
 * 1. Of two submissions that set one value, the one accepted later stands. A CREATE ranks before every UPDATE.
 * 2. After a block or a Reset, an attribute, name or place that a person has changed meanwhile stays.
 * 3. A form acts on the `ORIGIN_` values that the folder has at its first write, and what it computes from them is always
 *    written. It may not write its attributes once someone else has changed one of those values.
 * 4. A submission changes no value that it does not set, whenever a person has edited it.
 */
export class FolderModel {
  readonly values: Values;
  readonly submissions: Accepted[] = [];
  private readonly writes: Write[] = [];

  constructor(private readonly initial: Values) {
    this.values = { ...initial };
  }

  accept(intent: Intent, acceptedAt: number): Accepted {
    const submission = { ...intent, rank: intent.isCreate ? -Infinity : acceptedAt, arrivedAt: this.writes.length };
    this.submissions.push(submission);
    this.checkConditions();
    return submission;
  }

  interrupt(submission: Accepted): void {
    submission.interruptedAt ??= this.writes.length;
  }

  /** Records one call's changes, allowed or not. Without `by` they are a person's. */
  write(changes: Values, by?: Accepted): void {
    if (by) by.read ??= { ...this.values };
    for (const [field, value] of Object.entries(changes)) {
      this.writes.push({ field, value, by, isComputed: by && !(field in by.sets) });
      this.values[field] = value;
    }
    this.checkConditions();
  }

  /** All that it has to write, unless it yields. */
  planOf({ sets, origin, read = this.values }: Accepted): Values {
    return { ...sets, ...origin?.computes?.(read) };
  }

  /** Why rule 3 forbids it to write these fields now. */
  originObjection(submission: Accepted, fields: string[]): string | undefined {
    if (!submission.read && submission.origin?.condition?.(this.values) === false)
      return 'its condition no longer held';
    if (fields.some(isAttribute) && this.hasOriginChanged(submission)) return 'a value that it had read had changed';
    return undefined;
  }

  /** Why rule 1 or 2 forbids it to write this field now. */
  orderObjection(submission: Accepted, field: string): string | undefined {
    if (!(field in submission.sets)) return undefined;
    const isEdited = this.isEdited(field, submission.interruptedAt ?? Infinity);
    if (isEdited && isProtectedFromRetry(field)) return 'a person had changed it meanwhile';

    for (const { by, isComputed } of this.writesOf(field).reverse()) {
      if (by && by.rank > submission.rank) return `${by.id}, accepted later, had set it`;
      // A computed value may have replaced that of a later submission. The rules do not say who stands after that.
      if (isComputed) break;
    }
    return undefined;
  }

  /** To whom the rules let it leave this field, if to anyone. */
  mayYieldTo(submission: Accepted, field: string): 'submission' | 'person' | undefined {
    if (!(field in submission.sets)) return undefined;
    if (this.writesOf(field).some(({ by }) => by && by !== submission && by.rank >= submission.rank))
      return 'submission';
    const isEdited = this.writes.slice(submission.arrivedAt).some((write) => write.field === field && !write.by);
    return isEdited && submission.interruptedAt !== undefined && isProtectedFromRetry(field) ? 'person' : undefined;
  }

  /** It has begun to write, and someone else has changed a value that it read before it wrote its attributes. */
  hasOriginChanged(submission: Accepted): boolean {
    const { origin, read } = submission;
    if (!origin || !read || this.writtenBy(submission).some(isAttribute)) return false;
    return origin.reads.some((field) => this.values[field] !== read[field]);
  }

  writtenBy(submission: Accepted): string[] {
    return this.writes.filter(({ by }) => by === submission).map(({ field }) => field);
  }

  /** It wrote the field, and someone else has since. */
  isOverwritten(submission: Accepted, field: string): boolean {
    return this.writtenBy(submission).includes(field) && this.writesOf(field).at(-1)?.by !== submission;
  }

  /** The field's present value is a person's, from after this position in the list of writes. */
  isEdited(field: string, since = 0): boolean {
    const last = this.writes.findLastIndex((write) => write.field === field);
    return last >= since && !this.writes[last]?.by;
  }

  hasEverHad(field: string, value: string): boolean {
    return this.initial[field] === value || this.writesOf(field).some((write) => write.value === value);
  }

  private writesOf(field: string): Write[] {
    return this.writes.filter((write) => write.field === field);
  }

  private checkConditions(): void {
    for (const submission of this.submissions)
      submission.hasFailedCondition ||= submission.origin?.condition?.(this.values) === false;
  }
}
