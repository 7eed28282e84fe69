// Changing a generation 1 mask. ELO may match the lines by number, and rounds or drops what does not fit without a word.
// So Pilcrow moves and converts the values itself.
import type { Finding } from '../../contract/report';
import { type FormatOptions, formatValues } from '../../planning/lines';
import { holdsNumbers, type MaskLine } from '../../planning/mask-line';
import type { Ix } from './connection';
import { required } from './errors';
import { requireReadable } from './line-access';
import { formText } from './line-values';
import type { Mask } from './masks';
import { hiddenLines, storedIn, toStored } from './obj-keys';
import { fullSordSelector, kindOf, newSord, type ObjKey, ROOT_ID, type Sord, updateSord } from './sords';

export interface MaskChange {
  /** What each line of the new mask gets. */
  objKeys: ObjKey[];
  /** The values that are lost, by their old key. */
  dropped: Record<string, string[]>;
  /** About those of them that have a line in the new mask, but do not fit it. */
  warnings: Finding[];
}

/** ELO's own lines, such as the file name, which every mask has. */
const isReserved = ({ id }: { id: number }): boolean => Number(id) >= 50 && Number(id) < 60;

/** Only reads. A value follows its key, and a line whose key is new gets its default. */
export async function planMaskChange(
  ix: Ix,
  sord: Sord,
  from: Mask,
  to: Mask,
  options: FormatOptions,
): Promise<MaskChange> {
  requireReadable(ix, from.name, hiddenLines(sord, from), 'a change of mask could erase a value');
  const data = new Map<MaskLine, string[]>();
  const dropped = new Map<string, string[]>();
  const warnings: Finding[] = [];
  const drop = (key: string, text: string): void => void dropped.set(key, [...(dropped.get(key) ?? []), text]);

  for (const old of from.lines) {
    const line = successorOf(old, from, to);
    const values = (line && data.get(line)) ?? [];
    const merged = new Set(values);
    for (const stored of storedIn(sord, old)) {
      const result = line && (await convert(old, line, stored, options));
      if (typeof result === 'string' && merged.has(result)) continue;
      if (typeof result === 'string' && !(line?.takesOneValue && values.length > 0)) {
        values.push(result);
        continue;
      }
      drop(old.key, formText(old, stored));
      if (result !== undefined) warnings.push(droppedWarning(old, to, result, formText(old, stored)));
    }
    if (line) data.set(line, values);
  }
  // A dummy line, or one that was taken out of the mask, can still hold a value.
  for (const { id, name = '', data: values = [] } of sord.objKeys ?? []) {
    if (isReserved({ id }) || from.lines.some((line) => line.id === Number(id))) continue;
    for (const value of values.filter(Boolean)) drop(name || `line ${id}`, value);
  }

  // ELO fills in the placeholders of a default, so the defaults come from a template.
  const needsDefault = (line: MaskLine): boolean => line.defaultValue !== undefined && !data.has(line);
  const template = to.lines.some(needsDefault) ? await newSord(ix, kindOf(sord), ROOT_ID, to.id) : {};
  const objKeys = to.lines.map((line) => ({
    id: line.id,
    name: line.key,
    data: needsDefault(line) ? storedIn(template, line) : (data.get(line) ?? []),
  }));
  return { objKeys, dropped: Object.fromEntries(dropped), warnings };
}

export async function changeMask(ix: Ix, sord: Sord, to: Mask, { objKeys }: MaskChange): Promise<void> {
  const parameters = { sord, maskId: String(to.id), editInfoZ: await fullSordSelector(ix) };
  const changed = required((await ix.call<{ sord?: Sord }>('changeSordMask', parameters))?.sord, 'changeSordMask');
  // ELO leaves the old mask's lines from 60 up in its reply, and may keep one that is left out. So they are sent empty.
  const others = (changed.objKeys ?? [])
    .filter((other) => !objKeys.some(({ id }) => id === Number(other.id)))
    .map((other) => (isReserved(other) ? other : { ...other, data: [] }));
  const all = [...objKeys, ...others].sort((a, b) => a.id - b.id);
  await updateSord(ix, { ...changed, objKeys: all }, 'maskAndAttributes');
}

/** Of several lines with one key, the second follows the second. The last takes those that are left over. */
function successorOf(old: MaskLine, from: Mask, to: Mask): MaskLine | undefined {
  const hasKey = ({ key }: MaskLine): boolean => key.toUpperCase() === old.key.toUpperCase();
  const candidates = to.lines.filter(hasKey);
  return candidates[from.lines.filter(hasKey).indexOf(old)] ?? candidates.at(-1);
}

async function convert(
  old: MaskLine,
  line: MaskLine,
  stored: string,
  options: FormatOptions,
): Promise<string | Finding> {
  // A date goes into a text line as ELO's eight digits.
  const text = formText(old, stored);
  const given = old.kind === 'date' && line.kind === 'text' && text !== stored ? text.replaceAll('-', '') : text;
  const draft = { key: old.key, values: [given], isNumeric: holdsNumbers(old) };
  // A keyword list is for new entries, and a user who has left is still the one who was meant.
  const kind = line.kind === 'user' && old.kind === 'user' ? 'text' : line.kind;
  const { values, problems } = await formatValues({ ...line, kind, keywordList: undefined }, draft, options);
  return problems[0] ?? toStored(line, values[0] ?? '');
}

function droppedWarning({ key }: MaskLine, to: Mask, result: string | Finding, text: string): Finding {
  const reason =
    typeof result === 'string' ? `The line "${key}" takes only one value, so not also "${text}".` : result.message;
  return {
    code: 'value-dropped',
    message: `The change to the mask "${to.name}" dropped a value. ${reason}`,
    subject: key,
  };
}
