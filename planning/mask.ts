import type { DraftAttribute, DraftFile } from '../contract/plan';
import type { Finding } from '../contract/report';
import { quote } from '../expressions/values';
import { isReplaced, sortKeys } from './aspect-keys';
import { mapToAssociation, rowMissing } from './aspects';
import { findTargets, qualifiedKey } from './associations';
import { fieldProblem } from './field-values';
import { shortenDocumentNames } from './file-names';
import { type Findings, Rejection, summarise } from './findings';
import { checkLengths } from './lengths';
import { type FormatOptions, formatValues } from './lines';
import type { MaskLine } from './mask-line';
import type { Draft, DraftField, EloLimits, MappedAttribute, MaskShape } from './types';

export const NOT_IN_MASK = 'attribute-not-in-mask';

export interface MappedAttributes extends Findings {
  attributes: MappedAttribute[];
}

/** The mask, and the attributes of the folder that is written to. A new folder has none. */
export interface Destination<Mask> {
  mask: Mask;
  present?: Record<string, string[]>;
  options?: FormatOptions;
  /** A value that does not fit is no rejection, because `setAttributes` checks those that it has yet to write. */
  stepChecksValues?: boolean;
}

/** Rejects a draft that breaks ELO's limits or its mask's. The mask is asked for only once the lengths are right. */
export async function checkDraft<Mask extends MaskShape>(
  draft: Draft,
  limits: EloLimits,
  findDestination: () => Promise<Destination<Mask>>,
): Promise<{
  mask: Mask;
  attributes: DraftAttribute[];
  mapped: MappedAttribute[];
  files: DraftFile[];
  ignored: Finding[];
}> {
  const overlong = checkLengths(draft, limits);
  if (overlong.length > 0) throw new Rejection(overlong);
  const { mask, present, options, stepChecksValues } = await findDestination();
  const drafts = draft.attributes
    .filter((field) => !isReplaced(field, draft.attributes, mask.associations))
    .map((field) => draftFor(mask, field, !present));
  const { attributes, problems, warnings } = await mapAttributesToMask(drafts, mask, options, present);
  const sorted = mask.associations && sortKeys(drafts, mask.name, mask.associations);
  if (sorted && !present) problems.push(...sorted.unfilled.map((association) => rowMissing(association)));
  if (problems.length > 0 && !stepChecksValues) throw new Rejection(problems);
  const inAspects = new Set([...(sorted?.byAssociation.values() ?? [])].flat());
  const placed = drafts.filter((draft) => (sorted ? inAspects.has(draft) : findLine(mask, draft.key)));
  return {
    mask,
    attributes: placed,
    mapped: attributes,
    files: shortenDocumentNames(draft.files, limits),
    ignored: warnings,
  };
}

/** Receipts hash a generation 1 draft, so it gets no further member. */
function draftFor(
  { associations }: MaskShape,
  { unsplit, feeds: _, ...draft }: DraftField,
  isNew: boolean,
): DraftAttribute {
  return associations ? { ...draft, values: unsplit ?? draft.values, ...(isNew && { isNew }) } : draft;
}

/** `present` are the object's attributes, on which the rows of a list may build. */
export async function mapAttributesToMask(
  drafts: DraftAttribute[],
  mask: MaskShape,
  options: FormatOptions = {},
  present: Record<string, string[]> = {},
): Promise<MappedAttributes> {
  const findings: Findings = { problems: [], warnings: [] };
  const sorted = mask.associations && sortKeys(drafts, mask.name, mask.associations);
  const unknown = sorted?.unknown ?? drafts.filter(({ key }) => !findLine(mask, key));
  for (const { key, values, isIngredient } of unknown) {
    const fault = `was not stored, because the mask ${quote(mask.name)} has no such field`;
    if (!isIngredient && values.length > 0) findings.warnings.push(fieldProblem(NOT_IN_MASK, key, fault));
  }

  findings.problems.push(...(sorted?.ambiguous ?? []));
  const attributes = sorted ? [] : await mapToLines(drafts, mask, options, findings);
  for (const [association, own] of sorted?.byAssociation ?? []) {
    attributes.push(...(await mapToAssociation(own, association, { present, options, findings })));
  }
  return { attributes, warnings: summarise(findings.warnings), problems: summarise(findings.problems) };
}

async function mapToLines(
  drafts: DraftAttribute[],
  mask: MaskShape,
  options: FormatOptions,
  findings: Findings,
): Promise<MappedAttribute[]> {
  const draftsByLine = new Map<MaskLine, DraftAttribute>();
  for (const draft of drafts) {
    const line = findLine(mask, draft.key);
    if (line) draftsByLine.set(line, draft);
  }
  const attributes: MappedAttribute[] = [];
  for (const [line, draft] of draftsByLine) {
    const { values, problems } = await formatValues(line, draft, options);
    findings.problems = findings.problems.concat(problems);
    attributes.push({ key: line.key, values });
  }
  return attributes;
}

/** On a generation 2 mask, `key` is `ASSOCIATION.LINE` or a line's own key that only one association has. */
export function findLine({ lines, associations }: MaskShape, key: string): MaskLine | undefined {
  if (associations) {
    const [target, ...others] = findTargets(associations, key);
    const qualified = target?.line && others.length === 0 ? qualifiedKey(target.association, target.line) : undefined;
    return lines.find((line) => line.key === qualified);
  }
  return lines.find((line) => line.key === key) ?? lines.find((line) => line.key.toLowerCase() === key.toLowerCase());
}

/** The form's keys that name the attribute. Unless it is rows, the last one has given its value. */
export function formKeysOf({ key, fields }: MappedAttribute, drafts: DraftAttribute[]): string[] {
  return fields ?? drafts.flatMap((draft) => (draft.key.toUpperCase() === key.toUpperCase() ? [draft.key] : []));
}
