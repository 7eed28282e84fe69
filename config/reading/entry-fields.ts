import type { DialogField } from '../../planning/form';
import { noteEntryField } from '../checks/entry-fields';
import type { fieldSchema } from '../schema/dialog';
import { simplify } from '../schema/values';
import type { Declarations } from './catalog';
import type { Checked } from './check';
import type { Reader } from './reader';

type Written = Checked<typeof fieldSchema>;

/** What ties an Entry field to its source, or an EntryField to its Entry field. `all` are the dialog's fields. */
export function readEntryOptions(
  field: Written,
  all: Written[],
  declared: Declarations,
  reader: Reader,
): Pick<DialogField, 'entrySource' | 'filledFrom'> {
  if (isOfType(field, 'entry')) return readSource(field, declared, reader);
  if (!isOfType(field, 'entryfield')) return {};
  const { parentFormField: parent, entryFieldKey: key } = field.options;
  const asSent = `${field.name?.shown} is taken as it is sent`;
  const entry = all.find((other) => other.name?.value === parent?.value && isOfType(other, 'entry'));
  if (parent && key && entry) {
    const source = declared.sources.items.get(entry.options.sectionId?.value ?? '');
    if (source) noteEntryField(source, { name: key.value, shown: key.shown, key: key.key, place: key });
    return { filledFrom: { parent: parent.value, field: key.value } };
  }
  if (parent && key) reader.warn(parent, `The dialog has no Entry field ${parent.shown}, so ${asSent}.`);
  else if (parent ?? key) reader.warn(field.place, `Without both parentFormField and entryFieldKey, ${asSent}.`);
  return {};
}

function readSource(field: Written, { sources }: Declarations, reader: Reader): Pick<DialogField, 'entrySource'> {
  const { sectionId } = field.options;
  if (!sectionId) return {};
  if (sources.has(sectionId) && !sources.isSkipped(sectionId)) return { entrySource: sectionId.value };
  const meant = sources.has(sectionId) ? undefined : sources.suggest(sectionId);
  const message = `Pilcrow has no entries of ${sectionId.shown}, so ${field.name?.shown} and its EntryFields are taken as they are sent.`;
  reader.report(meant ? 'warning' : 'notice', sectionId, meant ? `${message} Did you mean ${meant}?` : message);
  return {};
}

function isOfType({ type }: Written, wanted: string): boolean {
  return type !== undefined && simplify(type.value) === wanted;
}
