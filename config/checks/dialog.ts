import type { Mode } from '../../contract/submission';
import { hostZone } from '../../expressions/templates/dates/zones';
import { isBlank } from '../../expressions/values';
import { readValue } from '../../planning/field-values';
import { type Dialog, type DialogField, fieldsOf } from '../../planning/form';
import { checkInputMasks } from '../../planning/input-masks';
import { isVariable } from '../../planning/undefined-variables';
import { quoted } from '../problems';
import type { Declarations } from '../reading/catalog';
import type { Checked } from '../reading/check';
import type { Reader, Setting } from '../reading/reader';
import { closest } from '../reading/spelling';
import type { dialogSchema, pageConditionSchema } from '../schema/dialog';
import { type Node, toData } from '../syntax/nodes';

type Condition = Checked<typeof pageConditionSchema>;

/** Warns of page conditions that no answer can change, and of defaults that their own field refuses. */
export async function checkDialog(
  written: Checked<typeof dialogSchema>,
  dialog: Dialog,
  mode: Mode | undefined,
  declared: Declarations,
  reader: Reader,
): Promise<void> {
  const fields = fieldsOf(dialog);
  const isName = (name: string): boolean =>
    fields.some((field) => field.name === name) || isVariable(name, mode ?? 'UPDATE', declared.customFields);
  for (const [index, page] of written.pages.entries()) {
    for (const condition of page.conditions) checkPageCondition(condition, fields, isName, reader);
    for (const [position, { name, defaultValue }] of page.fields.filter(({ name }) => name).entries()) {
      const field = dialog.pages[index]?.fields[position];
      if (name && field && defaultValue) await checkDefault(field, name, defaultValue, declared, reader);
    }
  }
}

function checkPageCondition(
  { operator, operand1, operand2, place }: Condition,
  fields: DialogField[],
  isName: (name: string) => boolean,
  reader: Reader,
): void {
  const [literal, other] = isName(operand1.value) ? [operand2, operand1] : [operand1, operand2];
  if (!operator || isName(literal.value)) return;
  const names = fields.map(({ name }) => name).filter((name) => !reader.isInserted(name));
  const itemsOf = (name?: string): string[] => fields.flatMap((field) => (field.name === name ? field.items : []));
  const candidates = [literal, other].filter(({ value }) => value !== '' && !isName(value));
  const subject = candidates.find(({ value }) => closest(value, names)) ?? candidates[0] ?? literal;
  const meant = closest(subject.value, names);
  // An item may share its name with a field, which then hides that the other operand is misspelt.
  const isMisspelt = subject.value !== '' && meant !== other.value && itemsOf(meant).includes(other.value);

  if (!isName(other.value) || (isMisspelt && !itemsOf(other.value).includes(literal.value))) {
    const remedy = meant
      ? `Did you mean ${quoted(meant)}?`
      : "Name a field of the dialog, or list a user's custom field in application.customFields.";
    reader.warn(
      subject.value ? subject : place,
      `No field is named ${subject.shown}, so the page's condition takes it as plain text. ${remedy}`,
    );
  } else if (!isBlank(literal.value)) {
    const named = fields.filter(({ name }) => name === other.value);
    if (named.length === 0 || named.some((field) => mayMatch(field, literal.value, operator.value))) return;
    const outcome = operator.value.endsWith('_NOT') ? 'always' : 'never';
    reader.warn(
      literal,
      `${literal.shown} is not among the items of ${other.shown}, so the page's condition ${outcome} holds. Use an item's value.`,
    );
  }
}

function mayMatch({ type, items, itemSelectionOnly }: DialogField, literal: string, operator: string): boolean {
  const isClosed = items.length > 0 && (type === 'radio' || type === 'checkbox' || itemSelectionOnly);
  if (!isClosed || (type === 'checkbox' && /^(true|false)$/i.test(literal))) return true;
  const text = literal.normalize();
  const fits = (item: string): boolean =>
    item === text ||
    Number(item) === Number(text) ||
    (operator.startsWith('CONTAINS') && (item.includes(text) || text.includes(item)));
  return items.some((item) => fits(item.normalize()));
}

async function checkDefault(
  field: DialogField,
  name: Setting,
  node: Node,
  { locale, timeZone }: Declarations,
  reader: Reader,
): Promise<void> {
  if (field.type === 'file' || isBlank(field.defaultValue)) return;
  const settings = { locale, timeZone: timeZone?.value ?? hostZone().id };
  const { problems, typed = [] } = await readValue(field, field.defaultValue, settings);
  const problem = problems[0] ?? (await checkInputMasks([[field, typed]])).get(field);
  if (!problem) return;
  // The reason quotes the value, the name and the items, and no message repeats what comes from the environment.
  const hasVariable = JSON.stringify(toData(node, (part) => part)).includes('${');
  const isSecret = hasVariable || name.fromEnvironment || field.items.some((item) => reader.isInserted(item));
  const reason = isSecret ? '' : ` ${problem.message}`;
  reader.warn(
    node,
    `The field ${name.shown} refuses its own defaultValue, which rejects a submission that relies on it.${reason}`,
  );
}
