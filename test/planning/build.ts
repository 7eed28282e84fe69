import { expect } from 'vitest';
import { compileFormula, compileInsertion, compileTemplate } from '../../expressions';
import { draftSubmission } from '../../planning';
import { Rejection } from '../../planning/findings';

export function processors(list = []) {
  return list.map(({ value, formula, insert, ...rest }) => {
    if (formula) return { ...rest, formula: compileFormula(formula) };
    return insert ? { ...rest, insert: compileInsertion(insert) } : { ...rest, value: compileTemplate(value) };
  });
}

function dialogField(field) {
  const given = typeof field === 'string' ? { name: field } : field;
  return { type: 'text', items: [], required: false, acceptedFileTypes: [], itemSelectionOnly: false, ...given };
}

/** A form from plain texts. `fields` is the one page of its dialog, unless there are `pages`. */
export function buildForm({
  fields = [],
  pages = [{ fields }],
  roles = [],
  customFields = [],
  mode = 'CREATE',
  ...settings
} = {}) {
  const {
    mapping,
    conditions = [],
    maps = [],
    ...rest
  } = { ...(mode === 'CREATE' && { folderName: 'F' }), ...settings };
  const templates = ['path', 'folderName', 'sourcePath', 'workflowName'].filter((name) => name in rest);
  return {
    id: 'form',
    roles,
    customFields,
    dialog: { pages: pages.map((page) => ({ conditions: [], ...page, fields: page.fields.map(dialogField) })) },
    onSubmit: {
      connection: 'archive',
      mode,
      index: [],
      ...rest,
      ...Object.fromEntries(templates.map((name) => [name, compileTemplate(rest[name])])),
      conditions: conditions.map((condition) => ({ ...condition, expression: compileTemplate(condition.expression) })),
      mapping: mapping && { inputFields: 'keepAll', exclude: [], ...mapping, fields: processors(mapping.fields) },
      fieldProcessors: processors(rest.fieldProcessors),
      maps: maps.map((map) => ({ ...map, fieldProcessors: processors(map.fieldProcessors) })),
    },
  };
}

export function draft(form, fields = {}, { user, attachments, ...context } = {}) {
  const key = form.mode ? { key: 42 } : {};
  return draftSubmission(
    buildForm(form),
    { form: 'form', fields: { ...key, ...fields }, user, attachments },
    {
      id: 'id-1',
      now: new Date('2026-03-09T23:30:00Z'),
      locale: 'en',
      timeZone: 'Europe/Vienna',
      maxAttachmentSize: 1000,
      sharedStore: {},
      deploy: { replicaNumber: 1, lastReplicaNumber: 1 },
      ...context,
    },
  );
}

export async function attributes(...args) {
  return Object.fromEntries((await draft(...args)).attributes.map(({ key, values }) => [key, values]));
}

export async function findings(...args) {
  const error = await draft(...args).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(Rejection);
  return error.findings;
}

export const summarise = (list) => list.map(({ code, subject }) => (subject ? `${code} ${subject}` : code));

export const problems = async (...args) => summarise(await findings(...args));

export const attachment = (name, rest = {}) => ({ name, key: 'id-1/blob', size: 10, sha256: '0'.repeat(64), ...rest });

export function buildMask(lines) {
  const line = (given, id) => ({
    id,
    kind: 'text',
    maxLength: 255,
    ...(typeof given === 'string' ? { key: given } : given),
  });
  return { name: 'MASK', lines: lines.map(line) };
}
