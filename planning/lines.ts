import type { DraftAttribute } from '../contract/plan';
import type { Finding } from '../contract/report';
import { mapInSlices } from '../expressions/time-slices';
import { quote } from '../expressions/values';
import { fieldProblem } from './field-values';
import { tooLong } from './lengths';
import type { MaskLine } from './mask-line';
import { parseProblem, readDate, readNumber } from './parse-values';

export interface FormatOptions {
  /** With it, a time with an offset is filed under its day in that zone; without, under the day it names. */
  timeZone?: string;
}

type LineDraft = Pick<DraftAttribute, 'key' | 'values' | 'isNumeric'>;

/** Checks a field's values against its line, and puts them into the form that the line needs. */
export async function formatValues(
  line: MaskLine,
  draft: LineDraft,
  { timeZone }: FormatOptions,
): Promise<{ values: string[]; problems: Finding[]; warnings: Finding[] }> {
  const results = await mapInSlices(draft.values, (text) => formatForLine(line, text, draft, timeZone));
  const problems = results.flatMap((value) =>
    typeof value === 'string'
      ? tooLong('attribute-too-long', draft.key, `The field ${quote(draft.key)}`, value.length, line.maxLength)
      : [value],
  );
  return { values: results.filter((value) => typeof value === 'string'), problems, warnings: [] };
}

function formatForLine(
  line: MaskLine,
  text: string,
  { key, isNumeric }: LineDraft,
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
