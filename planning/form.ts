import type { WriteStep } from '../contract/plan';
import type { Mode } from '../contract/submission';
import type { FieldProcessor, Formula, Template } from '../expressions/types';

/** A form as the configuration describes it, with every expression compiled. */
export interface Form {
  id: string;
  /** Who may submit it. Empty: anyone. */
  roles: string[];
  /** The custom fields that users can have. A submitted field of the same name is ignored, so it cannot forge one. */
  customFields: string[];
  dialog: Dialog;
  onSubmit: OnSubmit;
}

export interface OnSubmit {
  connection: string;
  mode: Mode;
  path?: Template;
  folderName?: Template;
  sourcePath?: Template;
  mask?: string;
  fileMask?: string;
  workflow?: string;
  workflowName?: Template;
  /** The ids of the sources to reindex. */
  index: string[];
  /** `key` must be an entry of one of those sources that the user may see. */
  isStrict?: boolean;
  /** For each field that those sources compute, the names that it is computed from. */
  sourceInputs?: ReadonlyMap<string, string[]>;
  /** The folder that `key`, or the path of a CREATE, must lie in, as path segments. */
  within?: string[];
  conditions: SubmitCondition[];
  mapping?: Mapping;
  fieldProcessors: FieldProcessor[];
  maps: MapGroup[];
  /** The steps for which `severity` makes ELO's refusal an error instead of a warning. */
  raised?: WriteStep[];
}

export interface SubmitCondition {
  expression: Template;
  errorMessage?: string;
}

export interface Mapping {
  inputFields: 'keepAll' | 'excludeAll' | 'excludeSome';
  exclude: string[];
  fields: { field: string; formula: Formula }[];
}

export interface MapGroup {
  domain: string;
  type: 'string' | 'blob';
  fieldProcessors: FieldProcessor[];
}

export interface Dialog {
  successMessage?: string;
  errorMessage?: string;
  pages: DialogPage[];
}

export function fieldsOf({ pages }: Dialog): DialogField[] {
  return pages.flatMap((page) => page.fields);
}

export interface DialogPage {
  conditions: PageCondition[];
  fields: DialogField[];
}

/** Each operand is a field's name or a literal. */
export interface PageCondition {
  operator: 'IS' | 'IS_NOT' | 'CONTAINS' | 'CONTAINS_NOT';
  operand1: string;
  operand2: string;
}

export type FieldType = 'text' | 'number' | 'date' | 'file' | 'radio' | 'checkbox' | 'combobox' | 'entry' | 'hidden';

export interface DialogField {
  name: string;
  type: FieldType;
  defaultValue?: unknown;
  /** The values that a Radio, Checkbox or Combobox offers. */
  items: string[];
  required: boolean;
  /** Its type is none that Pilcrow knows. It is text, or an upload if files name it. */
  hasUnknownType?: boolean;
  inputMask?: string;
  /** Without it, the mask's own characters say whether it is a regular expression. */
  inputMaskType?: 'regex';
  /** Inclusive bounds: plain numbers in a Number field, ISO dates in a DatePicker. */
  min?: string;
  max?: string;
  /** How a DatePicker reads `03/09/2026`. Without it, a date with two readings is refused. */
  dayFirst?: boolean;
  maxCount?: number;
  /** In bytes, for each file. */
  maxSize?: number;
  /** Lower case: `.pdf`, `image/png` or `image/*`. Empty: any. */
  acceptedFileTypes: string[];
  itemSelectionOnly: boolean;
  /** Of an Entry field: the source whose entries it offers, if that is Pilcrow's. */
  entrySource?: string;
  /** Of an EntryField: the Entry field that it follows, and the field of that entry. */
  filledFrom?: { parent: string; field: string };
}
