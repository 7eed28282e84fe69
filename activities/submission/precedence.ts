import type { LastWrite, WriteIntent, Writer } from '../../adapters/store';
import { NAME_FIELD, PLACE_FIELD } from '../../contract/fields';
import type { Finding } from '../../contract/report';
import { cutText } from '../../expressions/values';
import { type Baseline, type Digests, EMPTY, UNREADABLE } from './baseline';

/** A value that a step wants to put into an object. */
export interface Wanted {
  field: string;
  /** What a warning calls it. */
  label: string;
  /** Absent while the value is not known yet. */
  digest?: string;
}

/** All that decides whether a submission may set a field. */
export interface Evidence {
  writer: Writer;
  lastWrites: ReadonlyMap<string, LastWrite>;
  /** What ELO has now. Absent for a map that has not been read. */
  current?: Digests;
  /** Present only if a person's edits are to stay, which is after a block. */
  baseline?: Baseline;
  /** The fields that the form computes from `ORIGIN_` values, and those of them that build on their own old value. */
  origin?: { computed: string[]; buildsOn: string[] };
}

export interface Selection<T extends Wanted> {
  /** What the submission may write. */
  allowed: T[];
  /** The labels of the values that it may not write and that ELO does not have. */
  unwritten: string[];
  warnings: Finding[];
}

const LISTED_LENGTH = 2_000;
const EDITED = 'someone has changed it in ELO';

/** Applies the rules of order: a later submission's value stands, and after a block so does a person's. */
export function select<T extends Wanted>(wanted: T[], evidence: Evidence): Selection<T> {
  const allowed: T[] = [];
  const labelsByReason = new Map<string, string[]>();
  for (const value of wanted) {
    const last = evidence.lastWrites.get(value.field);
    if (last && hasWrittenBefore(value, last, evidence)) continue;
    const present = evidence.current ? (evidence.current[value.field] ?? EMPTY) : last?.digest;
    const isThere = present !== undefined && present === value.digest;
    const reason =
      laterWriter(value, last, evidence) ?? (!isThere && isEdited(value, last, evidence) ? EDITED : undefined);
    if (!reason) allowed.push(value);
    else if (!isThere) labelsByReason.set(reason, [...(labelsByReason.get(reason) ?? []), value.label]);
  }
  const warnings = [...labelsByReason].map(([reason, labels]) => {
    const subject = cutText(labels.join(', '), LISTED_LENGTH);
    return { code: 'superseded', message: `This submission did not set ${subject}, because ${reason}.`, subject };
  });
  return { allowed, unwritten: [...labelsByReason.values()].flat(), warnings };
}

/** The rows to store for a write. A computed value may be written out of turn, but the latest writer stays on record. */
export function claimsOf(values: Required<Wanted>[], { writer, lastWrites, current }: Evidence): WriteIntent['fields'] {
  return values.map(({ field, digest }) => {
    const last = lastWrites.get(field)?.writer;
    return {
      field,
      digest,
      writer: last && isLater(last, writer) ? last : writer,
      before: current && (current[field] ?? EMPTY),
    };
  });
}

function hasWrittenBefore({ digest }: Wanted, last: LastWrite, { writer, baseline }: Evidence): boolean {
  // An UPDATE that comes again when its id is free has a new time, and is a new submission.
  const isOwn = last.writer.key === writer.key && last.writer.acceptedAt === writer.acceptedAt;
  return isOwn && (last.digest === digest || Boolean(baseline?.isRepeat));
}

function laterWriter({ field }: Wanted, last: LastWrite | undefined, { writer, origin }: Evidence): string | undefined {
  if (!last || !isLater(last.writer, writer) || origin?.computed.includes(field)) return undefined;
  return `the later submission "${last.writer.id}" has set it`;
}

/** Within one millisecond the id decides, as it does in the object's queue. */
function isLater(a: Writer, b: Writer): boolean {
  return a.key !== b.key && (a.acceptedAt === b.acceptedAt ? a.id > b.id : a.acceptedAt > b.acceptedAt);
}

function isEdited(
  { field }: Wanted,
  last: LastWrite | undefined,
  { writer, baseline, current, origin }: Evidence,
): boolean {
  if (!baseline || !current) return false;
  const present = current[field] ?? EMPTY;
  if (baseline.isRepeat) return present !== EMPTY && present !== last?.digest;
  if (present === UNREADABLE) return false;
  // A counter that was computed from the person's value builds on that edit and does not undo it.
  if (origin?.buildsOn.includes(field)) return false;
  if (field.startsWith('map/')) {
    // Maps are not read beforehand, so only a change of what the submission itself has written can be noticed.
    const own = last ? last.writer.key === writer.key && last.digest : baseline.digests[field];
    return Boolean(own) && present !== own;
  }
  const isAttribute = field.startsWith('attribute/');
  if (!isAttribute && field !== NAME_FIELD && field !== PLACE_FIELD) return false;
  const expected = last && last.writtenAt >= baseline.readAt ? last.digest : baseline.digests[field];
  return isAttribute ? present !== (expected ?? EMPTY) : expected !== undefined && present !== expected;
}
