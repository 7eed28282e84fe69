import { mayReadField } from '../archive/access';
import { findByName } from '../archive/catalog';
import { acceptValue, isDateLine, isFixedWidth, padNumber } from '../archive/line-values';
import { defaultsOf, FILE_NAME_ID, FILE_NAME_LINE, linesOf, RESERVED_LINES, valuesOf } from '../archive/lines';
import { kindOf, type Line, type Mask, type Sord } from '../archive/records';
import { checkValueCount } from '../archive/rules';
import { parseDate } from '../archive/values';
import { invalid, notFound } from '../errors';
import { checkRelation, cutText, guardWrite } from './field-rules';
import type { SordInput } from './params';
import type { MethodContext } from './state';

// The values of generation 1 lines on their way out and in.

export interface ObjKey {
  id: number;
  objId: number;
  name: string;
  data: string[];
  displayData?: string[];
}

/** A stored value as the caller gets it. */
export function showValue(context: MethodContext, line: Line, stored: string): string {
  const { padsDates, padsNumbers } = context.ix.oddities;
  if (isDateLine(line)) return (padsDates && parseDate(stored)) || stored;
  const value = padsNumbers ? padNumber(line, stored) : stored;
  return usesComma(context, line) ? swapSeparators(value) : value;
}

/** A caller's value with a dot. In type 3002, the separator that the server does not use counts as grouping. */
export function readValue(context: MethodContext, line: Line, sent: string): string {
  const value = usesComma(context, line) ? swapSeparators(sent) : sent;
  return line.type === 'number' ? value.replaceAll(',', '') : value;
}

const usesComma = ({ ix, decimalComma }: MethodContext, line: Line): boolean =>
  line.type === 'number' ? ix.oddities.decimalSeparator === ',' : decimalComma && isFixedWidth(line);

const swapSeparators = (value: string): string => value.replace(/[.,]/g, (mark) => (mark === '.' ? ',' : '.'));

export const visibleValues = ({ user }: MethodContext, sord: Sord, line: Line): string[] =>
  mayReadField(user, line) ? valuesOf(sord, line.slot) : [];

function keyedLines({ archive, ix }: MethodContext, sord: Sord): Line[] {
  const mask = archive.masks.of(sord);
  const hasOnlyFileName = mask.generation === 2 && kindOf(sord) === 'document' && ix.oddities.fileNameOnGeneration2;
  return hasOnlyFileName ? [FILE_NAME_LINE] : linesOf(mask);
}

export function objKeysView(context: MethodContext, sord: Sord): ObjKey[] {
  const { archive } = context;
  const hidesUnused = archive.masks.of(sord).generation === 1;
  return keyedLines(context, sord).flatMap((line) => {
    const data = visibleValues(context, sord, line).map((value) => showValue(context, line, value));
    if (hidesUnused && data.length === 0 && RESERVED_LINES.includes(line)) return [];
    const names = line.type === 'relation' && {
      displayData: data.map((guid) => archive.tree.withGuid(guid)?.name ?? ''),
    };
    return [{ id: line.id, objId: sord.id, name: line.key, data, ...names }];
  });
}

/** The attributes that a check-in gives `base`. `isFresh` says that the object or its mask is new. */
export function writeObjKeys(
  context: MethodContext,
  base: Sord,
  input: SordInput,
  isFresh: boolean,
): Sord['attributes'] {
  const mask = context.archive.masks.of(base);
  const lines = keyedLines(context, base);
  const sentById = sentValues(mask, lines, input);
  return lines.flatMap((line): Sord['attributes'] => {
    const stored = valuesOf(base, line.slot);
    const before = isFresh && stored.length === 0 ? defaultsOf(line) : stored;
    // A value that comes back as it was shown keeps its spelling, and is not checked again.
    const restore = (value: string): string =>
      before.find((old) => showValue(context, line, old) === value) ??
      readValue(context, line, cutText(context, value));
    const sent = sentById.get(line.id)?.map(restore) ?? (context.ix.oddities.keepsOmittedLines ? stored : []);
    const values = guardWrite(context, line, before, sent).map((value) =>
      !isFresh && stored.includes(value) ? value : accept(context, line, value),
    );
    checkValueCount(mask, line, values);
    return values.length > 0 ? [[line.slot, values]] : [];
  });
}

/** The line id wins over the name, so a key without an id lands in line 0. */
function sentValues(mask: Mask, lines: Line[], { objKeys }: SordInput): Map<number, string[]> {
  const sent = new Map(objKeys.map(({ id, data }) => [id, data.filter((value) => value !== '')]));
  for (const [id, data] of sent) {
    const isIgnored = data.length === 0 || (mask.generation === 2 && id !== FILE_NAME_ID);
    if (!isIgnored && !lines.some((line) => line.id === id))
      throw invalid(`The mask "${mask.name}" has no line ${id}.`);
  }
  return sent;
}

function accept(context: MethodContext, line: Line, value: string): string {
  const { archive, ix } = context;
  if (line.type === 'relation') checkRelation(context, line, value);
  if (line.type === 'user' && ix.oddities.checksUsers && !findByName(archive.accounts.all(), value)) {
    throw notFound(`The user "${value}" in field ${line.key}`);
  }
  return acceptValue(line, value, archive.limits.lnData, ix.oddities.roundsSurplusDecimals);
}
