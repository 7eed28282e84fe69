import { z } from 'zod';
import { dialogSchema } from './dialog';
import { block, deferred, list } from './rules';
import { names, oneOf, template, text, verbatim } from './values';

export const processorSchema = block({
  field: text.describe('The field that gets the result.'),
  type: oneOf('string', 'number', 'boolean').optional().describe('What the result is converted to.'),
  value: template.optional().describe('A Handlebars template.'),
  formula: verbatim.optional().describe('A Map formula.'),
  insert: verbatim.optional().describe('Text with variable insertion, such as ${payload.NAME}.'),
});

export const processorsSchema = list(processorSchema).describe(
  'Fields that are computed, in order. Each has exactly one of value, formula and insert.',
);

const dialog = deferred(z.union([z.string(), dialogSchema]))
  .optional()
  .describe('The fields of the form: JSON, YAML, or the path of a JSON file.');

const conditionSchema = block(
  {
    expression: template.describe('A template that must give true.'),
    errorMessage: text.optional().describe('Why the submission is rejected if it does not.'),
  },
  { shorthand: 'expression' },
);

/** These may stand in `onSubmit` or beside it. */
const guards = {
  scope: oneOf('STRICT', 'NONE')
    .optional()
    .describe('STRICT: key must be an entry that the user may see, of a source in index.'),
  source: names.describe('Another spelling of index.'),
  conditions: list(conditionSchema).describe('Templates that must all give true.'),
};

export const mappingSchema = block({
  inputFields: oneOf('keepAll', 'excludeAll', 'excludeSome')
    .optional()
    .describe('Which submitted fields remain. Default: excludeSome if there is exclude, or else keepAll.'),
  exclude: names.describe('The fields that excludeSome removes.'),
  fields: list(
    block({
      field: text.describe('The field that gets the result.'),
      formula: verbatim.describe('A Map formula.'),
    }),
  ).describe('Fields that are computed from the submitted ones.'),
});

const mapSchema = block({
  domain: text.prefault('objekte').describe('The ELO map domain, such as objekte or formdata.'),
  type: oneOf('string', 'blob').prefault('string').describe('string holds up to 255 characters, blob more.'),
  fieldProcessor: processorsSchema,
});

const severity = (what: string) =>
  oneOf('warning', 'error').prefault('warning').describe(`With error, the submission blocks when ELO refuses ${what}.`);

const severitySchema = block({
  uploadAttachment: severity('a file'),
  startEloWorkflow: severity('to start the workflow'),
  reindex: severity('to show the object to a source'),
});

export const onSubmitSchema = block(
  {
    type: text.describe('ELO. A form of another type is skipped.'),
    connection: text.describe('The id of an ELO connection.'),
    mode: oneOf('CREATE', 'UPDATE', 'DELETE').describe('What a submission does in ELO.'),
    path: template.optional().describe('The parent folder, with ¶ between its names. UPDATE moves the folder there.'),
    folderName: template.optional().describe('The name of the folder. CREATE needs it.'),
    sourcePath: template.optional().describe('A folder that CREATE copies, with its content. It needs path.'),
    mask: text.optional().describe('The mask of the folder.'),
    fileMask: text.optional().describe('The mask of its attachments.'),
    workflow: text.optional().describe('The ELO workflow template to start on the folder.'),
    workflowname: template.optional().describe('The name of that workflow. Default: {{FOLDER_NAME}}.'),
    index: names.describe('The ids of the sources to reindex.'),
    within: text
      .optional()
      .describe('The folder that the path of a CREATE, or the object of an UPDATE or DELETE, must lie in.'),
    ...guards,
    mapping: mappingSchema.optional().describe('The Map function, applied before the field processors.'),
    fieldProcessor: processorsSchema,
    maps: list(mapSchema).describe('The ELO map fields to write.'),
    severity: severitySchema.optional().describe('Raises the warning of a step to an error.'),
    dialog,
  },
  { typeKey: 'type', aliases: { workflowName: 'workflowname', condition: 'conditions' } },
);

export const formSchema = block(
  {
    id: text.describe('The name under which the form is submitted.'),
    role: names.describe('The roles that may submit it. Default: anyone.'),
    onSubmit: onSubmitSchema.optional().describe('What happens to a submission.'),
    ...guards,
    dialog,
  },
  { unknownKeys: 'warning', aliases: { roles: 'role', condition: 'conditions' } },
);
