import { undefinedVariables } from '../../planning';
import { type Dialog, type Form, fieldsOf } from '../../planning/form';
import { USER_VARIABLES } from '../../planning/undefined-variables';
import { checkOnSubmit } from '../checks/on-submit';
import { quoted } from '../problems';
import { formSchema } from '../schema/form';
import type { Node, Place } from '../syntax/nodes';
import { Catalog, type Declarations } from './catalog';
import { type Checked, check } from './check';
import { Compiler, placeOfText } from './compiler';
import { readDialog } from './dialog';
import { noteIfUnfenced, withGuards } from './guards';
import { readOnSubmit } from './on-submit';
import { childOf, isOtherType, type Reader } from './reader';
import { closest } from './spelling';

export async function readForms(nodes: Node[], declared: Declarations, outer: Reader): Promise<Catalog<Form>> {
  const forms = new Catalog<Form>('form', 'forms.form');
  for (const node of nodes) {
    const id = outer.peek(node, 'id');
    const type = outer.peek(childOf(node, 'onSubmit'), 'type');
    const reader = outer.forItem('Form', id);
    if (isOtherType(type)) {
      reader.skip(node, `its onSubmit.type is ${type.shown} and not ELO`);
    } else {
      const written = check(formSchema, node, 'The form', reader);
      forms.add(id, written && (await toForm(written, declared, reader)), reader);
    }
  }
  return forms;
}

async function toForm(
  written: Checked<typeof formSchema>,
  declared: Declarations,
  reader: Reader,
): Promise<Form | undefined> {
  if (!written.onSubmit) {
    if (!written.present.has('onSubmit')) reader.warn(written.place, 'Skipped, because it has no onSubmit.');
    return undefined;
  }
  const compiler = new Compiler(reader, declared.geocoding);
  const onSubmit = readOnSubmit(withGuards(written, written.onSubmit), declared, compiler, reader);

  if (written.dialog && written.onSubmit.dialog) {
    reader.error(written.onSubmit.dialog, 'The form has a dialog both here and beside onSubmit. Remove one.');
  }
  const dialogNode = written.dialog ?? written.onSubmit.dialog;
  const dialog = dialogNode
    ? await readDialog(dialogNode, declared, reader, written.onSubmit.mode?.value)
    : { pages: [] };
  const mode = written.onSubmit.mode;
  if (dialog && mode && mode.value !== 'CREATE') {
    requireKeyField(dialog, mode.value, written.present.get('dialog') ?? mode, reader);
  }
  if (!written.id || !onSubmit || !dialog) return undefined;

  const roles = written.role.map(({ value }) => value);
  const form = { id: written.id.value, roles, customFields: declared.customFields, dialog, onSubmit };
  noteIfUnfenced(form, written.id, mode ?? written.id);
  warnOfUndefinedVariables(form, compiler, reader);
  checkOnSubmit(written.onSubmit, form, reader);
  return form;
}

function warnOfUndefinedVariables(form: Form, compiler: Compiler, reader: Reader): void {
  const defined = [
    ...fieldNames(form.dialog),
    ...form.customFields,
    ...USER_VARIABLES,
    ...[...(form.onSubmit.mapping?.fields ?? []), ...form.onSubmit.fieldProcessors].map(({ field }) => field),
  ];
  for (const { name, template } of undefinedVariables(form)) {
    const origin = compiler.origins.get(template);
    if (!origin) continue;
    const variable = origin.node.text.includes(name) ? quoted(name) : 'a variable';
    const meant = closest(
      name,
      defined.filter((other) => !reader.isInserted(other)),
    );
    let remedy = "Add it to the dialog or compute it. List a user's custom field in application.customFields.";
    if (meant === name) remedy = 'It is computed only later, or the mapping excludes it.';
    else if (meant) remedy = `Did you mean ${quoted(meant)}?`;
    reader.warn(placeOfText(origin, name), `Nothing defines ${variable}, which ${origin.key} reads. ${remedy}`);
  }
}

function fieldNames(dialog: Dialog): string[] {
  return fieldsOf(dialog).map(({ name }) => name);
}

function requireKeyField(dialog: Dialog, mode: string, place: Place, reader: Reader): void {
  const names = fieldNames(dialog);
  if (names.includes('key')) return;
  const remedy = names.some((name) => name.toLowerCase() === 'key')
    ? 'Write its name in lower case.'
    : 'Add {"name": "key", "type": "Hidden"} to its fields.';
  reader.error(place, `Mode ${mode} needs a dialog field named "key" for the object's id or GUID. ${remedy}`);
}
