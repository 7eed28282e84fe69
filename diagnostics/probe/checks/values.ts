import { findByIndex, hasCode, lockSord, readSord, updateSord, withObjKeys } from '../../../adapters/elo';
import type { MaskLine } from '../../../planning/mask-line';
import type { Check, ProbeContext } from '../check';
import { chosenMask, draftOf, nameOf, objectToUpdate, sampleLines, tryUpdate } from '../masked-object';
import { given, NO_REMEDY, Skip, verify } from '../outcomes';

/** With this many characters, a sample has enough of the probe's token to match nothing else in the archive. */
const UNIQUE_LENGTH = 12;

export const decimalSeparator: Check = {
  id: 'decimal-separator',
  right: 'write access to the mask and its lines',
  remedy: `${NO_REMEDY} Write only whole numbers to plain number lines.`,
  async run(context) {
    const samples = [...(await context.shared(sampleLines))];
    const [line] =
      samples.find(([line, values]) => line.serverSeparator && line.maxLength >= 3 && Array.isArray(values)) ?? [];
    if (!line)
      throw new Skip("It needs a generation 1 --mask with a plain number line. No other follows the server's locale.");
    const kept: string[] = [];
    for (const separator of ['.', ',']) if (await keepsText(context, line, `1${separator}5`)) kept.push(separator);

    if (kept.length === 2) {
      throw new Skip(
        `${nameOf(line)} keeps both 1.5 and 1,5 as they are. Set decimalSeparator by the Indexserver's locale.`,
      );
    }
    const [separator] = kept;
    verify(separator, `${nameOf(line)} keeps neither 1.5 nor 1,5.`);
    const seen = `Of 1.5 and 1,5, ${nameOf(line)} keeps only 1${separator}5`;
    const remedy = `Set the connection's decimalSeparator to "${separator}".`;
    verify(separator === line.serverSeparator, `${seen}, but Pilcrow writes the other.`, remedy);
    return `${seen}, which is what Pilcrow writes.`;
  },
};

/** Writes the text as it is, since the adapter would put the configured separator into it. */
async function keepsText({ ix, scratch, shared }: ProbeContext, line: MaskLine, text: string): Promise<boolean> {
  const { id, guid } = await shared(objectToUpdate);
  scratch.locked.add(Number(id));
  const locked = await given('a lock', lockSord(ix, guid));
  try {
    await updateSord(ix, withObjKeys(locked, [{ id: line.id, name: line.key, data: [text] }]), 'attributes');
  } catch (error) {
    if (hasCode(error, 'elo-invalid-parameter', 'elo-syntax-error')) return false;
    throw error;
  }
  const stored = (await readSord(ix, id)).objKeys?.find((objKey) => Number(objKey.id) === line.id)?.data?.[0];
  return stored?.trim().replace(/0+$/, '') === text;
}

export const indexSearch: Check = {
  id: 'index-search',
  remedy: `${NO_REMEDY} A source with searchParams would miss objects, so filter sources by mask alone.`,
  async run(context) {
    const isFree = (line: MaskLine): boolean =>
      line.kind === 'text' && !line.keywordList && line.maxLength >= UNIQUE_LENGTH;
    const [line, values] =
      [...(await context.shared(sampleLines))].find(([line, values]) => isFree(line) && Array.isArray(values)) ?? [];
    if (!line || !Array.isArray(values))
      throw new Skip(`It needs a --mask with a text line of ${UNIQUE_LENGTH} characters or more.`);
    const { id } = await context.shared(objectToUpdate);
    const [, value] = values;
    if (!(await given('a value', tryUpdate(context, [draftOf(line, value)]))))
      throw new Skip('It needs "other-lines" to hold.');

    let isFound = false;
    for await (const page of findByIndex(context.ix, chosenMask(context), [{ key: line.key, value }])) {
      isFound ||= page.some((hit) => Number(hit.id) === Number(id));
      if (isFound) break;
    }
    verify(isFound, `A search by mask and by the value just written to ${nameOf(line)} did not find the object.`);
    return `A search by mask and by the value just written to ${nameOf(line)} finds the object.`;
  },
};
