import type { DraftAttribute } from '../contract/plan';
import type { Finding } from '../contract/report';
import { quote } from '../expressions/values';
import { fieldProblem } from './field-values';
import { condense } from './findings';
import { tooLong } from './lengths';
import type { Attribute, MaskLine, MaskShape } from './plan';
import { misread, readDate, readNumber } from './spellings';

export interface FittedAttributes {
  attributes: Attribute[];
  warnings: Finding[];
  problems: Finding[];
}

/** With `timeZone`, a time with an offset is filed under its day in that zone; without, under the day it names. */
export function fitAttributes(drafts: DraftAttribute[], mask: MaskShape, timeZone?: string): FittedAttributes {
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
  const attributes = [...draftsByLine].map(([line, draft]) => {
    const values: string[] = [];
    for (const text of draft.values) {
      const value = spellFor(line, text, draft, timeZone);
      const found =
        typeof value === 'string'
          ? tooLong('attribute-too-long', draft.key, `The field ${quote(draft.key)}`, value.length, line.maxLength)
          : [value];
      problems.push(...found);
      if (typeof value === 'string') values.push(value);
    }
    return { key: line.key, values };
  });
  return { attributes, warnings: condense(warnings), problems: condense(problems) };
}

export function findLine({ lines }: MaskShape, key: string): MaskLine | undefined {
  return lines.find((line) => line.key === key) ?? lines.find((line) => line.key.toLowerCase() === key.toLowerCase());
}

function spellFor(
  line: MaskLine,
  text: string,
  { key, isNumeric }: DraftAttribute,
  timeZone?: string,
): string | Finding {
  if (line.kind === 'text') return text;
  if (line.kind === 'date') {
    const reading = readDate(text, timeZone);
    return 'date' in reading ? reading.date.replaceAll('-', '') : misread('date', key, text, reading);
  }
  const reading = readNumber(text, isNumeric ? 'en' : undefined);
  if (!('number' in reading)) return misread('number', key, text, reading);
  if (line.kind === 'integer' && !reading.number.isInteger()) {
    return fieldProblem('number-not-whole', key, `holds ${quote(text)}, but ELO takes only a whole number there`);
  }
  return reading.number.toFixed();
}
