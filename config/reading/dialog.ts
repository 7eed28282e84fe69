import type { Mode } from '../../contract/submission';
import { compileInputMask } from '../../planning';
import type { Dialog, DialogField, FieldType } from '../../planning/form';
import { checkDialog } from '../checks/dialog';
import { dialogSchema, type fieldSchema, optionsSchema, pageConditionSchema } from '../schema/dialog';
import { simplify } from '../schema/values';
import { isNull, type Node } from '../syntax/nodes';
import { readBounds } from './bounds';
import type { Declarations } from './catalog';
import { type Checked, check, readData, toSettings } from './check';
import { parseDialog } from './dialog-source';
import { readEntryOptions } from './entry-fields';
import type { Reader, Setting } from './reader';
import { closest } from './spelling';

const FIELD_TYPES = new Map<string, FieldType>([
  ['Textbox', 'text'],
  ['Number', 'number'],
  ['DatePicker', 'date'],
  ['File', 'file'],
  ['Radio', 'radio'],
  ['Checkbox', 'checkbox'],
  ['Combobox', 'combobox'],
  ['Entry', 'entry'],
  ['EntryField', 'entry'],
  ['Hidden', 'hidden'],
]);

/** Reports why and gives `undefined` if the dialog cannot be read. */
export async function readDialog(
  node: Node,
  declared: Declarations,
  outer: Reader,
  mode?: Mode,
): Promise<Dialog | undefined> {
  const content = node.kind === 'scalar' ? await parseDialog(node, declared.files, outer) : node;
  const reader = outer.forDialog();
  const dialog = content && check(dialogSchema, content, 'dialog', reader);
  if (!dialog) return undefined;
  const allFields = dialog.pages.flatMap((page) => page.fields);
  const result: Dialog = {
    successMessage: dialog.successMessage?.value,
    errorMessage: dialog.errorMessage?.value,
    pages: dialog.pages.map((page) => ({
      conditions: page.conditions.flatMap((condition) => toSettings(pageConditionSchema, condition) ?? []),
      fields: page.fields.flatMap((written) => {
        const field = toField(written, reader);
        return field ? Object.assign(field, readEntryOptions(written, allFields, declared, reader)) : [];
      }),
    })),
  };
  await checkDialog(dialog, result, mode, declared, reader);
  return result;
}

function toField(field: Checked<typeof fieldSchema>, reader: Reader): DialogField | undefined {
  const { name, options } = field;
  const type = readType(field, reader);
  if (!name) {
    // A field of a type that Pilcrow does not know may be just a heading.
    if (!field.present.has('name') && (type || !field.type)) {
      reader.error(field.place, 'A field of the dialog lacks "name". Add it.');
    }
    return undefined;
  }
  const {
    sectionId: _,
    parentFormField: _parent,
    entryFieldKey: _key,
    ...settings
  } = toSettings(optionsSchema, options);
  const acceptedFileTypes = settings.acceptedFileTypes.map(normalizeFileType);
  const isRegex = simplify(settings.inputMaskType ?? '') === 'regex';
  return {
    name: name.value,
    type: type ?? 'text',
    hasUnknownType: field.type && !type ? true : undefined,
    defaultValue: field.defaultValue && readDefault(field.defaultValue, type, reader),
    items: field.items.flatMap((item) => (item.value ?? item.displayText)?.value ?? []),
    ...settings,
    ...readBounds(type, options, reader),
    inputMask: readInputMask(options.inputMask, isRegex, reader),
    inputMaskType: isRegex ? 'regex' : undefined,
    maxCount: settings.maxCount || undefined,
    maxSize: settings.maxSize || undefined,
    acceptedFileTypes: acceptedFileTypes.includes('*/*') ? [] : acceptedFileTypes,
  };
}

function readType({ type }: Checked<typeof fieldSchema>, reader: Reader): FieldType | undefined {
  if (!type) return undefined;
  const meant = type.value.toLowerCase() === 'date' ? 'DatePicker' : closest(type.value, [...FIELD_TYPES.keys()], 1);
  if (!meant) return undefined;
  if (simplify(meant) === simplify(type.value)) return FIELD_TYPES.get(meant);
  reader.warn(type, `A field of type ${type.shown} is read as text. Did you mean "${meant}"?`);
  return undefined;
}

function readInputMask(mask: Setting | undefined, isRegex: boolean, reader: Reader): string | undefined {
  if (!mask?.value) return undefined;
  try {
    compileInputMask(mask.value, isRegex);
  } catch {
    reader.error(mask, 'inputMask is not a valid regular expression. Check its brackets and backslashes.');
  }
  return mask.value;
}

/** Only in a Number field is `12.10` a number. Anywhere else it keeps its spelling. */
function readDefault(node: Node, type: FieldType | undefined, reader: Reader): unknown {
  const keepsSpelling = node.kind === 'scalar' && type !== 'number' && !isNull(node) && /^-?\d/.test(node.text);
  return readData(keepsSpelling ? { ...node, unquoted: false } : node, 'defaultValue', reader);
}

function normalizeFileType(written: string): string {
  const type = written.toLowerCase();
  if (/^\*(\.\*)?$/.test(type)) return '*/*';
  return type.includes('/') ? type : `.${type.replace(/^\*?\./, '')}`;
}
