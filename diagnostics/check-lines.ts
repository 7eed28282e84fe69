// What `check --online` can tell of a mask's lines without a submission.
import type { Source } from '../config';
import { findLine, possibleAttributes } from '../planning';
import type { Form } from '../planning/form';
import { readsOriginOf } from '../planning/line-origin';
import type { MaskLine } from '../planning/mask-line';
import type { MaskShape } from '../planning/types';

/** `mask` is the one that the form's folder has or gets. */
export function lineWarnings(form: Form, mask: MaskShape, keepsUnreadableLines = false): string[] {
  const { mode, sourcePath } = form.onSubmit;
  const written = new Set(
    mode === 'DELETE' ? [] : possibleAttributes(form).flatMap(({ key }) => linesNamed(mask, key)),
  );
  const isNew = mode === 'CREATE' && !sourcePath;

  return describe(mask, (line) => {
    const isWritten = written.has(line);
    const isRead = readsOriginOf(form, mask, line);
    const isKeptByElo = keepsUnreadableLines && line.valueType === undefined;
    const isFilled = [...written].some(({ key }) => key === line.key) || line.defaultValue || line.isInherited;
    return [
      ...(isWritten ? writeFaults(line) : []),
      (isWritten || isRead) && duplicateFault(mask, line),
      isNew && line.isRequired && !isFilled && "is required in ELO's clients, but the form never fills it",
      line.isUnreadable &&
        unreadableFault({ isRead, isWritten, writesBack: !isNew && !isKeptByElo && written.size > 0 }),
    ];
  });
}

export function sourceLineWarnings({ searchParams }: Pick<Source, 'searchParams'>, mask: MaskShape): string[] {
  const searched = new Set(searchParams.map(({ key }) => findLine(mask, key)));
  return describe(mask, (line) => [
    line.isUnreadable &&
      `may not be read by the connection's account, so it is empty in every entry${searched.has(line) ? ', and searchParams match nothing' : ''}`,
    duplicateFault(mask, line),
  ]);
}

function describe(mask: MaskShape, faultsOf: (line: MaskLine) => (string | false | undefined)[]): string[] {
  const warnings = mask.lines.flatMap((line) =>
    faultsOf(line).flatMap((fault) => (fault ? `The line "${line.key}" of the mask "${mask.name}" ${fault}.` : [])),
  );
  return [...new Set(warnings)];
}

/** An association's name stands for all of its lines. */
function linesNamed(mask: MaskShape, key: string): MaskLine[] {
  const line = findLine(mask, key);
  const prefix = `${key.toUpperCase()}.`;
  return line
    ? [line]
    : mask.lines.filter((own) => own.valueType !== undefined && own.key.toUpperCase().startsWith(prefix));
}

function writeFaults(line: MaskLine): (string | false | undefined)[] {
  const obstacle =
    line.unknownType === undefined
      ? "may not be written by the connection's account"
      : `has the type ${line.unknownType}, which Pilcrow cannot write`;
  return [
    line.isUnwritable && `${obstacle}, so a submission that changes it blocks`,
    line.isInherited && 'inherits from the parent folder, so ELO may replace the submitted value without a word',
    line.isOldDate && "has ELO's old date type, whose stored form is not documented. Pilcrow writes YYYYMMDD",
    line.serverSeparator &&
      `follows the Indexserver's own locale. Pilcrow writes 1234${line.serverSeparator}5 there, which ELO misreads unless the connection's decimalSeparator is the server's`,
  ];
}

function duplicateFault({ lines }: MaskShape, { key }: MaskLine): string | false {
  const count = lines.filter((line) => line.key === key).length;
  return count > 1 && `is there ${count} times. Pilcrow reads the values of all, and writes the first`;
}

function unreadableFault(use: Record<'isRead' | 'isWritten' | 'writesBack', boolean>): string | false {
  const fault = "may not be read by the connection's account";
  if (use.isRead) return `${fault}, so every submission blocks on its ORIGIN_ value`;
  if (use.isWritten)
    return `${fault}, so Pilcrow cannot see whether a write has arrived, or whether someone has edited it`;
  return use.writesBack && `${fault}, so a submission that changes attributes blocks, since that could erase it`;
}
