import type { DraftAttribute, DraftFile } from '../contract/plan';
import type { Finding } from '../contract/report';
import { quote } from '../expressions/values';
import { fieldProblem } from './field-values';
import { shortenDocumentNames } from './files';
import { Rejection, summarise } from './findings';
import { checkLengths } from './lengths';
import { type FormatOptions, formatValues } from './lines';
import type { MaskLine } from './mask-line';
import type { Attribute, Draft, EloLimits, MaskShape } from './types';

export interface MappedAttributes {
  attributes: Attribute[];
  warnings: Finding[];
  problems: Finding[];
}

/** Rejects a draft that breaks ELO's limits or its mask's. The mask is asked for only once the lengths are right. */
export async function checkDraft<Mask extends MaskShape>(
  draft: Draft,
  limits: EloLimits,
  findMask: () => Promise<Mask>,
  options: FormatOptions = {},
): Promise<{ mask: Mask; files: DraftFile[]; ignored: Finding[] }> {
  const overlong = checkLengths(draft, limits);
  if (overlong.length > 0) throw new Rejection(overlong);
  const mask = await findMask();
  const { problems, warnings } = await mapAttributesToMask(draft.attributes, mask, options);
  if (problems.length > 0) throw new Rejection(problems);
  return { mask, files: shortenDocumentNames(draft.files, limits), ignored: warnings };
}

export async function mapAttributesToMask(
  drafts: DraftAttribute[],
  mask: MaskShape,
  options: FormatOptions = {},
): Promise<MappedAttributes> {
  const warnings: Finding[] = [];
  const draftsByLine = new Map<MaskLine, DraftAttribute>();
  for (const draft of drafts) {
    const line = findLine(mask, draft.key);
    if (line) {
      draftsByLine.set(line, draft);
    } else if (!draft.isIngredient && draft.values.length > 0) {
      const fault = `was not stored, because the mask ${quote(mask.name)} has no such field`;
      warnings.push(fieldProblem('attribute-not-in-mask', draft.key, fault));
    }
  }

  const problems: Finding[] = [];
  const attributes: Attribute[] = [];
  for (const [line, draft] of draftsByLine) {
    const formatted = await formatValues(line, draft, options);
    problems.push(...formatted.problems);
    warnings.push(...formatted.warnings);
    attributes.push({ key: line.key, values: formatted.values });
  }
  return { attributes, warnings: summarise(warnings), problems: summarise(problems) };
}

export function findLine({ lines }: MaskShape, key: string): MaskLine | undefined {
  return lines.find((line) => line.key === key) ?? lines.find((line) => line.key.toLowerCase() === key.toLowerCase());
}
