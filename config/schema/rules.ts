import { z } from 'zod';

/** What the loader and the JSON Schema must know about a part of the schema, beyond what zod says. */
export interface Rules {
  /** How an unknown key is reported. Default: an error. `nothing` still warns of a likely misspelling. */
  unknownKeys?: 'error' | 'warning' | 'notice' | 'nothing';
  /** Portrait's keys that mean nothing to Pilcrow. */
  ignored?: string[];
  /** Other spellings of keys. */
  aliases?: Record<string, string>;
  /** The key that a plain text stands for, where a mapping is expected. */
  shorthand?: string;
  /** The key that a list stands for, where a mapping is expected. */
  listKey?: string;
  /** The key that must be `ELO`, or else the mapping is skipped unchecked. Its value is not kept. */
  typeKey?: string;
  /** A list that may also be written as one text with commas. */
  commaSeparated?: boolean;
  /** Text that is not trimmed, and that counts even when it is empty. */
  verbatim?: boolean;
  /** A value that no message may repeat. */
  secret?: boolean;
  /** The JSON Schema of the spellings that an editor should accept. */
  accepts?: Record<string, unknown>;
}

const rules = z.registry<Rules>();

export function withRules<Schema extends z.ZodType>(schema: Schema, added: Rules): Schema {
  const copy = schema.clone();
  rules.add(copy, { ...rules.get(schema), ...added });
  return copy;
}

export function rulesOf(schema: z.core.$ZodType): Rules {
  return rules.get(schema) ?? {};
}

export function block<Shape extends z.ZodRawShape>(shape: Shape, added: Rules = {}): z.ZodObject<Shape> {
  return withRules(z.object(shape), added);
}

export function list<Item extends z.ZodType>(item: Item, added: Rules = {}): z.ZodPrefault<z.ZodArray<Item>> {
  return withRules(z.array(item), added).prefault([]);
}

/** Without letter case and separators: `VERY_LOW` is `very-low`. */
export function simplify(word: string): string {
  return word.toLowerCase().replace(/[-_ ]/g, '');
}

const spellings = new WeakMap<z.ZodObject, Map<string, string>>();

/** The block's name for a key. As in Spring, `folder-name` and `FOLDER_NAME` are `folderName`. */
export function keyIn(schema: z.ZodObject, written: string): string | undefined {
  let keys = spellings.get(schema);
  if (!keys) {
    const own = Object.keys(schema.shape).map((key) => [key, key] as const);
    const all = [...Object.entries(rulesOf(schema).aliases ?? {}), ...own];
    keys = new Map(all.map(([spelling, key]) => [simplify(spelling), key]));
    spellings.set(schema, keys);
  }
  return keys.get(simplify(written));
}

/** The schema without its `optional()` or its default. */
export function unwrap(schema: z.core.$ZodType): z.core.$ZodType {
  return schema instanceof z.ZodOptional || schema instanceof z.ZodPrefault ? schema.unwrap() : schema;
}

/** Leaves a part as an unchecked node, because the code that reads it first decides whether and how it applies. */
export function deferred<Schema extends z.ZodType>(schema: Schema): z.ZodLazy<Schema> {
  return z.lazy(() => schema);
}
