import { z } from 'zod';
import { block, deferred, list, type Rules } from './rules';
import { flag, names, oneOf, size, text, verbatim, wholeNumber } from './values';

/** Most keys of a dialog only say how a browser shows it, so unknown keys are not reported. */
const IGNORE_UNKNOWN_KEYS: Rules = { unknownKeys: 'nothing' };

export const optionsSchema = block(
  {
    required: flag.prefault('false').describe('Whether the field must be filled in when its page is shown.'),
    inputMask: verbatim.optional().describe('The pattern that a text must follow.'),
    inputMaskType: verbatim.optional().describe('With regex, inputMask is always a regular expression.'),
    min: verbatim.optional().describe('The least value of a Number, or the earliest of a DatePicker.'),
    max: verbatim.optional().describe('The greatest value of a Number, or the latest of a DatePicker.'),
    dayFirst: flag.optional().describe('Whether a DatePicker reads 03/09/2026 as 3 September, or else as 9 March.'),
    maxCount: wholeNumber(0, 1_000_000)
      .optional()
      .describe('The most files, or the most values of a list. 0 sets no limit.'),
    maxSize: size.optional().describe('The largest size of each file, in bytes. 0 sets no limit.'),
    acceptedFileTypes: names.describe('MIME types or extensions: application/pdf, image/* or .pdf.'),
    itemSelectionOnly: flag.prefault('false').describe('Whether a Combobox takes only its items.'),
    sectionId: text.optional().describe('The section whose entries an Entry field offers.'),
    parentFormField: text.optional().describe('The Entry field that an EntryField follows.'),
    entryFieldKey: text.optional().describe('The field of that entry which fills the EntryField.'),
  },
  IGNORE_UNKNOWN_KEYS,
);

const itemSchema = block(
  {
    value: verbatim.optional().describe('The value that is submitted.'),
    displayText: verbatim.optional().describe('The label, and the value if there is no other.'),
  },
  { ...IGNORE_UNKNOWN_KEYS, shorthand: 'value' },
);

export const fieldSchema = block(
  {
    name: text.optional().describe('The name of the field, and the key of its ELO attribute.'),
    type: text
      .optional()
      .describe('Textbox, Number, DatePicker, File, Radio, Checkbox, Combobox, Entry, EntryField or Hidden.'),
    defaultValue: deferred(z.unknown()).optional().describe('The value of a field that is not submitted.'),
    items: list(itemSchema).describe('What a Radio, Checkbox or Combobox offers.'),
    options: optionsSchema.prefault({}).describe('What is checked when the form is submitted.'),
  },
  IGNORE_UNKNOWN_KEYS,
);

export const pageConditionSchema = block(
  {
    operator: oneOf('IS', 'IS_NOT', 'CONTAINS', 'CONTAINS_NOT').describe('How the operands are compared.'),
    operand1: verbatim.prefault('').describe('The name of a field, or a literal.'),
    operand2: verbatim.prefault('').describe('The name of a field, or a literal.'),
  },
  IGNORE_UNKNOWN_KEYS,
);

const pageSchema = block(
  {
    conditions: list(pageConditionSchema).describe('The page is shown only if all of these hold.'),
    fields: list(fieldSchema).describe('The fields of the page.'),
  },
  IGNORE_UNKNOWN_KEYS,
);

export const dialogSchema = block(
  {
    successMessage: text.optional().describe('Shown when a submission is filed.'),
    errorMessage: text.optional().describe('Shown when it is not.'),
    pages: list(pageSchema).describe('The pages of the form.'),
  },
  IGNORE_UNKNOWN_KEYS,
);
