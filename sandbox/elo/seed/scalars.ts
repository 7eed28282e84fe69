import { z } from 'zod';

// YAML is read without types, so that `password: 0123` keeps its spelling. Numbers and flags are converted here.

export type Scalar = string | number | boolean;

export const text = z.union([z.string(), z.number(), z.boolean()], { error: 'expected text' }).transform(String);
export const name = text.pipe(z.string().min(1, 'must not be empty'));
export const flag = text.pipe(z.stringbool({ error: 'expected true or false' }));
export const count = text.pipe(z.string().regex(/^\d{1,9}$/, 'expected a whole number')).transform(Number);
export const path = z.string().regex(/^(¶[^¶]+)+$/, 'expected a path such as ¶A¶B');

export const isMapping = (value: unknown): value is object =>
  typeof value === 'object' && !!value && !Array.isArray(value);

export const blankAs = (fallback: unknown) => (value: unknown) => (value === '' ? fallback : (value ?? fallback));
export const list = <T extends z.ZodType>(item: T) => z.preprocess(blankAs([]), z.array(item));
export const oneOrMany = <T extends z.ZodType>(item: T) => z.preprocess((value) => [value].flat(), z.array(item));

/** An object that may also be written as the value of its member `key` alone. */
export const shorthand = <T extends z.ZodType>(key: string, schema: T) =>
  z.preprocess((value) => (isMapping(value) ? value : { [key]: value }), schema);

/** A mapping as a list of pairs, because z.record drops the key `__proto__`. */
export const mapping = <T extends z.ZodType>(value: T) =>
  z
    .preprocess(
      (input) => (isMapping(input) ? new Map(Object.entries(input)) : blankAs(new Map())(input)),
      z.map(name, value, { error: 'expected names with values' }),
    )
    .transform((entries) => [...entries]);

/** Letters by the name of a user or group, or for `everyone`. */
export const access = (letters: string) =>
  mapping(z.string().regex(new RegExp(`^[${letters}]*$`), `expected letters of ${letters}`));

export const uniqueBy =
  <T>(nameOf: (item: T) => string) =>
  (items: T[], context: z.RefinementCtx): void => {
    const names = items.map((item) => nameOf(item).toLowerCase());
    items.forEach((item, index) => {
      if (names.indexOf(nameOf(item).toLowerCase()) === index) return;
      context.addIssue({ code: 'custom', path: [index], message: `"${nameOf(item)}" appears twice` });
    });
  };
