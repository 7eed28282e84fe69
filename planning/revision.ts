// Finds out what corrections change in ELO, by comparing the drafts of a submission's versions.
import type { DraftMap, WriteStep } from '../contract/plan';
import type { Submission } from '../contract/submission';
import { namesIn } from '../expressions/reads';
import { ownValue } from '../expressions/values';
import { draftSubmission } from './draft';
import { Rejection } from './findings';
import { asFirstReleaseRead, withoutChecks } from './first-release';
import type { Form } from './form';
import type { Draft, PlanningContext } from './types';

/** One value of the object, named as the plan's tasks name it. */
export interface ValueRef {
  step: WriteStep;
  subject?: string;
  key: string;
}

/** A submission's fields after so many corrections. */
export interface Version {
  number: number;
  submission: Submission;
}

export interface Revision {
  /** The latest draft. For a new folder it also empties what only earlier versions set. */
  draft: Draft;
  /** The draft of the version that was accepted. Absent if that can no longer be drafted. */
  first?: Draft;
  /** Each with the last correction that changed it. */
  changed: (ValueRef & { by: number })[];
  /** What the last correction takes back from an object that had values of its own, which are not known any more. */
  withdrawn: ValueRef[];
  /** The last correction names another folder to copy, or may. */
  hasNewSource: boolean;
}

type Values = Map<string, ValueRef & { text: string }>;

/** `earlier` are the versions that may have been written, the oldest first. `latest` is the one after them. */
export async function reviseDraft(
  form: Form,
  earlier: Version[],
  { submission: corrected, draft: latest }: { submission: Submission; draft: Draft },
  context: PlanningContext,
): Promise<Revision> {
  const drafts: (Draft | undefined)[] = [];
  for (const { submission } of earlier) drafts.push(await draftIfValid(form, submission, context));
  const known = drafts.filter((draft) => draft !== undefined);
  const isNewFolder = latest.mode === 'CREATE' && !latest.sourcePath;
  const draft = isNewFolder ? known.reduce(withEmptied, latest) : latest;

  const asOfThen = await draftAsFirstRelease(form, earlier[0], context);
  const valuesOfThen = asOfThen && valuesOf(asOfThen);

  const versions = [...drafts, latest].map((version) => version && valuesOf(version));
  const kept = valuesOf(draft);
  const changed = [...kept].flatMap(([id, { text: _, ...value }]) => {
    // A version that today's form refuses may have written anything.
    const last = earlier.findLast((_version, index) => {
      const [before, after] = [versions[index], versions[index + 1]];
      const readings = index === 0 && valuesOfThen ? [before, valuesOfThen] : [before];
      return readings.some((reading) => !reading || !after || reading.get(id)?.text !== after.get(id)?.text);
    });
    return last ? [{ ...value, by: last.number + 1 }] : [];
  });
  const previous = drafts.at(-1) ?? latest;
  const withdrawn = [...valuesOf(previous)].flatMap(([id, { text: _, ...value }]) => (kept.has(id) ? [] : [value]));
  const hasNewSource = drafts.at(-1)
    ? JSON.stringify(previous.sourcePath) !== JSON.stringify(latest.sourcePath)
    : mayDifferInSource(form, earlier.at(-1)?.submission ?? corrected, corrected);
  return { draft, first: asOfThen ?? drafts[0], changed, withdrawn, hasNewSource };
}

/** For a version without a draft: whether `sourcePath` reads a field that differs, or a result that might. */
function mayDifferInSource({ onSubmit }: Form, before: Submission, after: Submission): boolean {
  const results = [...(onSubmit.mapping?.fields ?? []), ...onSubmit.fieldProcessors].map(({ field }) => field);
  const differs = (name: string): boolean =>
    JSON.stringify(ownValue(before.fields, name)) !== JSON.stringify(ownValue(after.fields, name));
  return (onSubmit.sourcePath ? namesIn(onSubmit.sourcePath) : []).some(
    (name) => results.includes(name) || differs(name),
  );
}

async function draftAsFirstRelease(
  form: Form,
  accepted: Version | undefined,
  context: PlanningContext,
): Promise<Draft | undefined> {
  if (!context.isFromFirstRelease || !accepted) return undefined;
  return draftIfValid(withoutChecks(form), asFirstReleaseRead(form, accepted.submission, context.timeZone), context);
}

async function draftIfValid(form: Form, submission: Submission, context: PlanningContext): Promise<Draft | undefined> {
  try {
    return await draftSubmission(form, submission, context);
  } catch (error) {
    if (error instanceof Rejection) return undefined;
    throw error;
  }
}

export function subjectOf({ domain, type }: Pick<DraftMap, 'domain' | 'type'>): string {
  return `${domain}/${type}`;
}

function valuesOf({ path, name, attributes, maps }: Draft): Values {
  const all: [ValueRef, unknown][] = [
    [{ step: 'moveFolder', key: 'place' }, path],
    [{ step: 'renameFolder', key: 'name' }, name],
    ...attributes.map(({ key, values, unsplit }): [ValueRef, unknown] => [
      { step: 'setAttributes', key },
      unsplit ?? values,
    ]),
    ...maps.flatMap((map) =>
      map.entries.map(({ key, value }): [ValueRef, unknown] => [
        { step: 'writeMapFields', subject: subjectOf(map), key },
        value,
      ]),
    ),
  ];
  const present = all.filter(([, value]) => value !== undefined);
  return new Map(present.map(([ref, value]) => [JSON.stringify(ref), { ...ref, text: JSON.stringify(value) }]));
}

function withEmptied(draft: Draft, earlier: Draft): Draft {
  const emptied = keysOnlyIn(earlier.attributes, draft.attributes).map((key) => ({
    key,
    values: [],
    isIngredient: false,
  }));

  const maps = new Map(draft.maps.map((map) => [subjectOf(map), map]));
  for (const map of earlier.maps) {
    const entries = maps.get(subjectOf(map))?.entries ?? [];
    const gone = keysOnlyIn(map.entries, entries).map((key) => ({ key, value: '' }));
    maps.set(subjectOf(map), { ...map, entries: [...entries, ...gone] });
  }
  // The emptied ones come first, because of two keys for one line the later wins.
  return { ...draft, attributes: [...emptied, ...draft.attributes], maps: [...maps.values()] };
}

function keysOnlyIn(some: { key: string }[], others: { key: string }[]): string[] {
  const known = new Set(others.map(({ key }) => key));
  return some.map(({ key }) => key).filter((key) => !known.has(key));
}
