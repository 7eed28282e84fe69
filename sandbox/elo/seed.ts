import { readFileSync } from 'node:fs';
import { FAILSAFE_SCHEMA, load, mergeTag } from 'js-yaml';
import { z } from 'zod';
import { LINE_TYPES, type LineType } from './archive/values';
import { messageOf, parseOrThrow, SandboxError } from './errors';

type Scalar = string | number | boolean;

export interface Seed {
  /** Only an administrator may use runAs. If no user has that key, the first one is the administrator. */
  users: { name: string; password: string; administrator?: boolean; lockAfterFailedLogins?: number }[];
  masks?: SeedMask[];
  workflows?: string[];
  objects?: SeedObject[];
  limits?: Partial<Limits>;
  refuseMask0ForFolders?: boolean;
}

export interface SeedMask {
  name: string;
  /** Both kinds by default. */
  for?: ('folder' | 'document')[];
  generation?: 1 | 2;
  fields?: (string | { key: string; type?: LineType; max?: number; required?: boolean; default?: string })[];
}

export interface SeedObject {
  /** Such as ¶A¶B. Missing parents are created. */
  path: string;
  mask?: string;
  desc?: string;
  attributes?: Record<string, Scalar | Scalar[]>;
  /** By domain, then key. */
  maps?: Record<string, Record<string, Scalar | { blob: string }>>;
  /** Makes the object a document. */
  file?: { name: string; text: string };
  owner?: string;
  lockedBy?: string;
  deleted?: boolean;
  /** Letters of RWDELP by user name, or for `everyone`. The parent's by default. */
  access?: Record<string, string>;
}

// YAML is read without types, so that `password: 0123` keeps its spelling. Numbers and flags are converted here.
const text = z.union([z.string(), z.number(), z.boolean()], { error: 'expected text' }).transform(String);
const name = text.pipe(z.string().min(1, 'must not be empty'));
const flag = text.pipe(z.stringbool({ error: 'expected true or false' }));
const count = text.pipe(z.string().regex(/^\d{1,9}$/, 'expected a whole number')).transform(Number);
const blankAs = (fallback: unknown) => (value: unknown) => (value === '' ? fallback : (value ?? fallback));
const list = <T extends z.ZodType>(item: T) => z.preprocess(blankAs([]), z.array(item));
const isMapping = (value: unknown): value is object => typeof value === 'object' && !!value && !Array.isArray(value);

/** A mapping as a Map, because z.record drops the key `__proto__`. */
const mapping = <T extends z.ZodType>(value: T) =>
  z.preprocess(
    (input) => (isMapping(input) ? new Map(Object.entries(input)) : blankAs(new Map())(input)),
    z.map(name, value, { error: 'expected names with values' }),
  );

const uniqueBy =
  <T>(nameOf: (item: T) => string) =>
  (items: T[], context: z.RefinementCtx): void => {
    const names = items.map((item) => nameOf(item).toLowerCase());
    items.forEach((item, index) => {
      if (names.indexOf(nameOf(item).toLowerCase()) === index) return;
      context.addIssue({ code: 'custom', path: [index], message: `"${nameOf(item)}" appears twice` });
    });
  };

const field = z.preprocess(
  (value) => (isMapping(value) ? value : { key: value }),
  z.strictObject({
    key: name,
    type: z.enum(Object.keys(LINE_TYPES) as LineType[]).default('text'),
    max: count.default(0),
    required: flag.default(false),
    default: text.default(''),
  }),
);

export const maskSchema = z.strictObject({
  name,
  for: z.preprocess((value) => [value].flat(), z.array(z.enum(['folder', 'document']))).default(['folder', 'document']),
  generation: text.pipe(z.enum(['1', '2'])).default('1'),
  fields: list(field).superRefine(uniqueBy((line) => line.key)),
});

export const objectsSchema = list(
  z.strictObject({
    path: z.string().regex(/^(¶[^¶]+)+$/, 'expected a path such as ¶A¶B'),
    mask: name.optional(),
    desc: text.default(''),
    attributes: mapping(z.preprocess((value) => [value].flat(), z.array(text))),
    maps: mapping(mapping(z.union([text, z.strictObject({ blob: text })], { error: 'expected text or { blob }' }))),
    file: z.strictObject({ name, text: text.default('') }).optional(),
    owner: name.optional(),
    lockedBy: name.optional(),
    deleted: flag.default(false),
    access: mapping(z.string().regex(/^[RWDELP]*$/, 'expected letters of RWDELP')),
  }),
);

const limitsSchema = z.strictObject({
  lnName: count.default(128),
  lnDesc: count.default(30_000),
  lnData: count.default(255),
  lnKey: count.default(255),
  lnValue: count.default(255),
  lnBlob: count.default(1_048_576),
  lnWorkflowName: count.default(120),
});

const user = z.strictObject({
  name,
  password: text,
  administrator: flag.optional(),
  lockAfterFailedLogins: count.default(0),
});

const seedSchema = z.strictObject({
  users: list(user)
    .refine((users) => users.length > 0, 'at least one user is needed')
    .superRefine(uniqueBy((entry) => entry.name)),
  masks: list(maskSchema).superRefine(uniqueBy((mask) => mask.name)),
  workflows: list(name),
  objects: objectsSchema,
  limits: z.preprocess(blankAs({}), limitsSchema),
  refuseMask0ForFolders: flag.default(false),
});

export type Limits = z.output<typeof limitsSchema>;
export type CheckedSeed = z.output<typeof seedSchema>;
export type CheckedMask = z.output<typeof maskSchema>;
export type CheckedObject = z.output<typeof objectsSchema>[number];

/** Reads and checks a seed file. Its scalars stay text, as they are spelt. */
export function readSeed(file: string): Seed {
  const content = readYaml(file);
  parseOrThrow(seedSchema, content, `The seed ${file}`);
  return content as Seed;
}

export function checkSeed(seed: string | Seed): CheckedSeed {
  return parseOrThrow(seedSchema, typeof seed === 'string' ? readSeed(seed) : seed, 'The seed');
}

function readYaml(file: string): unknown {
  try {
    const bytes = readFileSync(file);
    const source = new TextDecoder(encodingOf(bytes), { fatal: true }).decode(bytes);
    return load(source, { schema: FAILSAFE_SCHEMA.withTags(mergeTag) });
  } catch (error) {
    throw new SandboxError(`Cannot read the seed ${file}: ${messageOf(error)}`, { cause: error });
  }
}

/** YAML's rule: a byte order mark, or else the zero byte of an ASCII character. */
function encodingOf([first, second]: Buffer): string {
  if (first === 0xfe || first === 0) return 'utf-16be';
  return first === 0xff || second === 0 ? 'utf-16le' : 'utf-8';
}
