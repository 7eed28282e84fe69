import { z } from 'zod';
import { quoted } from '../problems';
import { rulesOf, unwrap } from '../schema/rules';
import type { Settings } from '../schema/values';
import {
  emptyMapping,
  isNull,
  type MappingNode,
  type Node,
  type Place,
  syntaxErrorsOf,
  textNode,
  toData,
} from '../syntax/nodes';
import type { Reader, Setting } from './reader';
import { describeEmptyGuard } from './references';
import { matchKeys } from './spelling';

/** What passed the schema. A value that did not is reported and left out, so that its neighbours are still checked. */
export type Checked<Schema> =
  Schema extends z.ZodOptional<infer Inner>
    ? Checked<Inner>
    : Schema extends z.ZodPrefault<infer Inner>
      ? Checked<Inner>
      : Schema extends z.ZodLazy
        ? Node
        : Schema extends z.ZodObject<infer Shape>
          ? Block<Shape>
          : Schema extends z.ZodArray<infer Item>
            ? Checked<Item>[]
            : Setting<z.output<Schema>>;

type Block<Shape> = {
  [Key in keyof Shape]: Shape[Key] extends z.ZodPrefault ? Checked<Shape[Key]> : Checked<Shape[Key]> | undefined;
} & {
  place: Place;
  /** The keys that have a value, even if it is a wrong one or the key is misspelt. */
  present: ReadonlyMap<keyof Shape, Place>;
};

type Schema = z.core.$ZodType;

/** Checks a node against a schema, part by part. `key` is how messages name the node. */
export function check<Known extends Schema>(
  schema: Known,
  node: Node,
  key: string,
  reader: Reader,
): Checked<Known> | undefined {
  return checkNode(schema, node, key, reader) as Checked<Known> | undefined;
}

/** The plain values of a flat block. Only a block with required keys can give `undefined`: when it lacks one. */
export function toSettings<Flat extends z.ZodObject>(
  schema: Flat,
  block: Checked<Flat>,
): Settings<Flat> | (object extends z.input<Flat> ? never : undefined);
export function toSettings(schema: z.ZodObject, block: object): object | undefined {
  const settings: Record<string, unknown> = {};
  for (const [key, outer] of Object.entries<Schema>(schema.shape)) {
    if (key === rulesOf(schema).typeKey) continue;
    const inner = unwrap(outer);
    const checked = (block as Record<string, Setting<unknown> | Setting<unknown>[] | undefined>)[key];
    if (!checked && inner === outer) return undefined;
    const name = 'isDuration' in inner ? `${key.replace(/InSeconds$/, '')}Ms` : key;
    settings[name] = Array.isArray(checked) ? checked.map(({ value }) => value) : checked?.value;
  }
  return settings;
}

/** Reports the node's syntax errors and duplicate keys, and says whether it can still be read. */
export function isReadable(node: Node, reader: Reader): boolean {
  reader.reportAll(syntaxErrorsOf(node));
  return node.syntaxError === undefined;
}

function checkNode(schema: Schema, node: Node, key: string, reader: Reader): unknown {
  if (schema instanceof z.ZodLazy) return node;
  if (schema instanceof z.ZodObject)
    return isReadable(node, reader) ? checkBlock(schema, node, key, reader) : undefined;
  if (schema instanceof z.ZodArray) return isReadable(node, reader) ? checkList(schema, node, key, reader) : undefined;
  return checkValue(schema, node, key, reader);
}

function checkBlock(schema: z.ZodObject, node: Node, name: string, reader: Reader): unknown {
  const mapping = asMapping(node, rulesOf(schema).shorthand);
  if (!mapping) {
    const example = Object.keys(schema.shape)[0];
    const found = node.kind === 'list' ? 'a list' : 'a single value';
    return reader.error(node, `${name} must hold keys such as "${example}:", but it is ${found}.`);
  }
  const { entries, misspelt } = matchKeys(schema, mapping, name, reader);
  const present = new Map<string, Place>([...misspelt].map((key) => [key, mapping]));
  const block: Record<string, unknown> = { place: mapping, present };

  for (const [key, outer] of Object.entries<Schema>(schema.shape)) {
    const inner = unwrap(outer);
    const entry = entries.get(key);
    if (entry && !isBlank(inner, entry.node, reader)) {
      present.set(key, entry);
      block[key] = checkNode(inner, entry.node, entry.key, reader);
    } else if (inner === outer && !misspelt.has(key)) {
      const problem = entry ? `${key} is empty. Give it a value, in quotes if it starts with # or &.` : undefined;
      const description = z.globalRegistry.get(outer)?.description ?? '';
      reader.error(entry ?? mapping, problem ?? `${name} lacks "${key}". Add it: ${description}`);
    } else if (entry?.node.kind === 'scalar') {
      const problem = describeEmptyGuard(entry.node, key);
      if (problem) reader.reportAll([problem]);
    }
    if (outer instanceof z.ZodPrefault)
      block[key] ??= checkDefault(inner, outer.def.defaultValue, mapping, key, reader);
  }
  return block;
}

function asMapping(node: Node, shorthand: string | undefined): MappingNode | undefined {
  if (node.kind === 'mapping') return node;
  if (node.kind === 'list' || shorthand === undefined) return undefined;
  const mapping = emptyMapping(node);
  mapping.entries.set(shorthand, { file: node.file, line: node.line, key: shorthand, node });
  return mapping;
}

function isBlank(schema: Schema, node: Node, reader: Reader): boolean {
  if (node.kind !== 'scalar' || node.syntaxError) return false;
  if (isNull(node)) return true;
  return !rulesOf(schema).verbatim && !(schema instanceof z.ZodLazy) && reader.isEmpty(node);
}

function checkDefault(schema: Schema, fallback: unknown, place: Place, key: string, reader: Reader): unknown {
  if (Array.isArray(fallback)) return [];
  return checkNode(schema, typeof fallback === 'string' ? textNode(place, fallback) : emptyMapping(place), key, reader);
}

function checkList(schema: z.ZodArray, node: Node, key: string, reader: Reader): unknown[] {
  if (node.kind === 'scalar' && rulesOf(schema).commaSeparated) {
    const whole = reader.interpolate(node, key);
    const parts = whole?.value.split(',').filter((part) => part.trim() !== '') ?? [];
    return parts.flatMap((part) => {
      const shown = whole?.fromEnvironment ? whole.shown : quoted(part.trim());
      const setting = whole && { ...whole, value: part, shown };
      return (setting && parseValue(schema.element, setting, reader)) ?? [];
    });
  }
  if (node.kind !== 'list') {
    const first = node.kind === 'mapping' ? [...node.entries.values()][0] : undefined;
    reader.error(first ?? node, `${key} must be a list. Start each of its entries with a dash ("- ").`);
    return node.kind === 'mapping' && !rulesOf(schema).commaSeparated
      ? checkList(schema, { ...node, kind: 'list', items: [node] }, key, reader)
      : [];
  }
  return node.items
    .filter((item) => item.syntaxError || !isNull(item))
    .flatMap((item) => checkNode(schema.element, item, `An entry of ${key}`, reader) ?? []);
}

function checkValue(schema: Schema, node: Node, key: string, reader: Reader): Setting<unknown> | undefined {
  if (node.kind !== 'scalar' || node.syntaxError) {
    // Duplicate keys inside the node are not reported, because it may be a password in braces.
    const remedy = 'Check its indentation, and put it in single quotes if it holds brackets or ": ".';
    reader.error(node, node.syntaxError ?? `${key} must be a single value, but it is a ${node.kind}. ${remedy}`);
    return undefined;
  }
  const setting = reader.interpolate(node, key);
  return setting && parseValue(schema, setting, reader);
}

function parseValue(schema: Schema, setting: Setting, reader: Reader): Setting<unknown> | undefined {
  const { verbatim, secret } = rulesOf(schema);
  const result = z.safeParse(schema, verbatim ? setting.value : setting.value.trim());
  if (result.success) return { ...setting, value: result.data };
  const found = secret || setting.shown === '"…"' ? '' : `, not ${setting.shown}`;
  reader.error(setting, `${setting.key} must be ${result.error.issues[0]?.message}${found}.`);
  return undefined;
}

/** A part that has no schema, as plain data with its references filled in. */
export function readData(written: Node, key: string, reader: Reader): unknown {
  return toData(written, (node) => {
    if (!isReadable(node, reader) || node.kind !== 'scalar') return node;
    const text = reader.interpolate(node, key)?.value ?? '';
    return { ...node, text, unquoted: node.unquoted && (text !== '' || node.text === '') };
  });
}
