import type { DraftAttribute, DraftFile } from '../contract/plan';
import type { Finding } from '../contract/report';
import { mapInSlices } from '../expressions/time-slices';
import { quote } from '../expressions/values';
import { fieldProblem } from './field-values';
import { shortenDocumentNames } from './files';
import { Rejection, summarise } from './findings';
import { checkLengths, tooLong } from './lengths';
import { parseProblem, readDate, readNumber } from './parse-values';
import type { Attribute, Draft, EloLimits, MaskLine, MaskShape } from './types';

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
  timeZone?: string,
): Promise<{ mask: Mask; files: DraftFile[]; ignored: Finding[] }> {
  const overlong = checkLengths(draft, limits);
  if (overlong.length > 0) throw new Rejection(overlong);
  const mask = await findMask();
  const { problems, warnings } = await mapAttributesToMask(draft.attributes, mask, timeZone);
  if (problems.length > 0) throw new Rejection(problems);
  return { mask, files: shortenDocumentNames(draft.files, limits), ignored: warnings };
}

/** With `timeZone`, a time with an offset is filed under its day in that zone; without, under the day it names. */
export async function mapAttributesToMask(
  drafts: DraftAttribute[],
  mask: MaskShape,
  timeZone?: string,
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
    const values: string[] = [];
    for (const value of await mapInSlices(draft.values, (text) => formatForLine(line, text, draft, timeZone))) {
      const found =
        typeof value === 'string'
          ? tooLong('attribute-too-long', draft.key, `The field ${quote(draft.key)}`, value.length, line.maxLength)
          : [value];
      problems.push(...found);
      if (typeof value === 'string') values.push(value);
    }
    attributes.push({ key: line.key, values });
  }
  return { attributes, warnings: summarise(warnings), problems: summarise(problems) };
}

export function findLine({ lines }: MaskShape, key: string): MaskLine | undefined {
  return lines.find((line) => line.key === key) ?? lines.find((line) => line.key.toLowerCase() === key.toLowerCase());
}

function formatForLine(
  line: MaskLine,
  text: string,
  { key, isNumeric }: DraftAttribute,
  timeZone?: string,
): string | Finding {
  if (line.kind === 'text') return text;
  if (line.kind === 'date') {
    const parsed = readDate(text, timeZone);
    return 'date' in parsed ? parsed.date.replaceAll('-', '') : parseProblem('date', key, text, parsed);
  }
  const parsed = readNumber(text, isNumeric ? 'en' : undefined);
  if (!('number' in parsed)) return parseProblem('number', key, text, parsed);
  if (line.kind === 'integer' && !parsed.number.isInteger()) {
    return fieldProblem('number-not-whole', key, `holds ${quote(text)}, but ELO takes only a whole number there`);
  }
  return parsed.number.toFixed();
}
