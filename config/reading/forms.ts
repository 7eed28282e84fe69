import { undefinedVariables } from '../../planning';
import { type Dialog, type Form, fieldsOf } from '../../planning/form';
import { quoted } from '../problems';
import { formSchema } from '../schema/form';
import type { Node, Place } from '../syntax/nodes';
import { Catalog } from './catalog';
import { type Checked, check } from './check';
import { Compiler, placeOfText } from './compiler';
import type { Context } from './context';
import { readDialog } from './dialog';
import { readOnSubmit } from './on-submit';
import { childOf, isOtherType, type Scope } from './scope';
import { closest } from './suggest';

export async function readForms(nodes: Node[], context: Context, outer: Scope): Promise<Catalog<Form>> {
  const forms = new Catalog<Form>('form', 'forms.form');
  for (const node of nodes) {
    const id = outer.peek(node, 'id');
    const type = outer.peek(childOf(node, 'onSubmit'), 'type');
    const scope = outer.of('Form', id);
    if (isOtherType(type)) {
      scope.skip(node, `its onSubmit.type is ${type.shown} and not ELO`);
    } else {
      const written = check(formSchema, node, 'The form', scope);
      forms.add(id, written && (await toForm(written, context, scope)), scope);
    }
  }
  return forms;
}

async function toForm(written: Checked<typeof formSchema>, context: Context, scope: Scope): Promise<Form | undefined> {
  if (!written.onSubmit) {
    if (!written.present.has('onSubmit'))
      scope.report('warning', written.place, 'Skipped, because it has no onSubmit.');
    return undefined;
  }
  const compiler = new Compiler(scope, context.geocoding);
  const onSubmit = readOnSubmit(written.onSubmit, context, compiler, scope);

  if (written.dialog && written.onSubmit.dialog) {
    scope.report('error', written.onSubmit.dialog, 'The form has a dialog both here and beside onSubmit. Remove one.');
  }
  const dialogNode = written.dialog ?? written.onSubmit.dialog;
  const dialog = dialogNode ? await readDialog(dialogNode, context, scope) : { pages: [] };
  const mode = written.onSubmit.mode;
  if (dialog && mode && mode.value !== 'CREATE') {
    requireKeyField(dialog, mode.value, written.present.get('dialog') ?? mode, scope);
  }
  if (!written.id || !onSubmit || !dialog) return undefined;

  const roles = written.role.map(({ value }) => value);
  const form = { id: written.id.value, roles, customFields: context.customFields, dialog, onSubmit };
  warnOfUndefinedVariables(form, compiler, scope);
  return form;
}

function warnOfUndefinedVariables(form: Form, compiler: Compiler, scope: Scope): void {
  const defined = [
    ...fieldNames(form.dialog),
    ...form.customFields,
    ...[...(form.onSubmit.mapping?.fields ?? []), ...form.onSubmit.fieldProcessors].map(({ field }) => field),
  ];
  for (const { name, template } of undefinedVariables(form)) {
    const origin = compiler.origins.get(template);
    if (!origin) continue;
    const variable = origin.node.text.includes(name) ? quoted(name) : 'a variable';
    const meant = closest(
      name,
      defined.filter((other) => !Object.values(scope.env).includes(other)),
    );
    let remedy = "Add it to the dialog or compute it. List a user's custom field in application.customFields.";
    if (meant === name) remedy = 'It is computed only later, or the mapping excludes it.';
    else if (meant) remedy = `Did you mean ${quoted(meant)}?`;
    scope.report(
      'warning',
      placeOfText(origin, name),
      `Nothing defines ${variable}, which ${origin.key} reads. ${remedy}`,
    );
  }
}

function fieldNames(dialog: Dialog): string[] {
  return fieldsOf(dialog).map(({ name }) => name);
}

function requireKeyField(dialog: Dialog, mode: string, place: Place, scope: Scope): void {
  const names = fieldNames(dialog);
  if (names.includes('key')) return;
  const remedy = names.some((name) => name.toLowerCase() === 'key')
    ? 'Write its name in lower case.'
    : 'Add {"name": "key", "type": "Hidden"} to its fields.';
  scope.report('error', place, `Mode ${mode} needs a dialog field named "key" for the object's id or GUID. ${remedy}`);
}
