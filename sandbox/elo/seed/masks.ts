import { z } from 'zod';
import { ASPECT_TYPES, type AspectType, CARDINALITIES, LINE_TYPES, type LineType } from '../archive/field-types';
import {
  access,
  blankAs,
  count,
  flag,
  list,
  mapping,
  name,
  oneOrMany,
  path,
  shorthand,
  text,
  uniqueBy,
} from './scalars';

const off = flag.default(false);
const technicalName = name.pipe(z.string().regex(/^[a-z]\w*$/i, 'expected a letter, then letters, digits or _'));

const anyField = {
  max: count.default(0),
  default: text.default(''),
  access: access('RW'),
  allowedMasks: list(name),
  serverScriptName: text.default(''),
};

export const lineSchema = z.strictObject({
  ...anyField,
  key: name,
  id: count.refine((id) => id < 50 || (id >= 60 && id < 200), 'expected 0 to 49, or 60 to 199').optional(),
  type: z.enum(Object.keys(LINE_TYPES) as LineType[]).default('text'),
  required: off,
  min: count.default(0),
  validateExpression: text.default(''),
  onlyBuzzwords: off,
  readOnly: off,
  hidden: off,
  valueArray: flag.optional(),
  inherit: off,
  inheritFromParent: off,
});

const aspectLine = z.strictObject({
  ...anyField,
  key: technicalName,
  type: z.enum(Object.keys(ASPECT_TYPES) as AspectType[]).default('text'),
  keywordList: text.default(''),
});

const association = z.strictObject({
  name: technicalName,
  displayName: name.optional(),
  aspect: name.optional(),
  cardinality: z.enum(CARDINALITIES).default('OPTIONAL'),
  access: access('RW'),
  fields: list(shorthand('key', aspectLine)).superRefine(uniqueBy((line) => line.key)),
});

export const maskSchema = z
  .strictObject({
    name,
    displayName: name.optional(),
    for: oneOrMany(z.enum(['folder', 'document'])).default(['folder', 'document']),
    generation: text.pipe(z.enum(['1', '2'])).default('1'),
    table: flag.optional(),
    // A key may appear again on a line with an id of its own, as on the masks of ELO 11.
    fields: list(shorthand('key', lineSchema)).superRefine(
      uniqueBy(({ key, id }) => (id === undefined ? key : `line ${id}`)),
    ),
    aspects: list(association).superRefine(uniqueBy((entry) => entry.name)),
    extends: name.optional(),
    objectAccess: access('RWDELP'),
    filingRule: path.optional(),
    onCreate: z.preprocess(blankAs({}), z.strictObject({ require: list(name), set: mapping(text) })),
    encryptionSet: count.default(0),
    pathId: count.default(0),
  })
  .refine((mask) => mask.generation === '2' || (mask.aspects.length === 0 && !mask.extends), {
    error: '"aspects" and "extends" need "generation: 2"',
  });

export type CheckedMask = z.output<typeof maskSchema>;
export type CheckedLine = z.output<typeof lineSchema>;
export type CheckedAssociation = z.output<typeof association>;
