import { z } from 'zod';
import { rulesOf, unwrap } from '../schema/rules';
import type { Settings } from '../schema/values';
import { emptyMapping, flawsOf, isNull, type Mapping, type Node, type Place, textNode } from '../syntax/nodes';
import { sortKeys } from './keys';
import type { Scope, Setting } from './scope';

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
  scope: Scope,
): Checked<Known> | undefined {
  return checkNode(schema, node, key, scope) as Checked<Known> | undefined;
}

/** The plain values of a flat block. Only a block with required keys can give `undefined`: when it lacks one. */
export function toSettings<Flat extends z.ZodObject>(
  schema: Flat,
  block: Checked<Flat>,
): Settings<Flat> | (object extends z.input<Flat> ? never : undefined);
export function toSettings(schema: z.ZodObject, block: object): object | undefined {
  const settings: Record<string, unknown> = {};
  for (const [key, outer] of Object.entries<Schema>(schema.shape)) {
    const inner = unwrap(outer);
    const checked = (block as Record<string, Setting<unknown> | Setting<unknown>[] | undefined>)[key];
    if (!checked && inner === outer) return undefined;
    const name = 'isDuration' in inner ? `${key.replace(/InSeconds$/, '')}Ms` : key;
    settings[name] = Array.isArray(checked) ? checked.map(({ value }) => value) : checked?.value;
  }
  return settings;
}

/** Reports how the node is miswritten, and says whether it can be read all the same. */
export function isReadable(node: Node, scope: Scope): boolean {
  scope.adopt(flawsOf(node));
  return node.flaw === undefined;
}

function checkNode(schema: Schema, node: Node, key: string, scope: Scope): unknown {
  if (schema instanceof z.ZodLazy) return node;
  if (schema instanceof z.ZodObject) return isReadable(node, scope) ? checkBlock(schema, node, key, scope) : undefined;
  if (schema instanceof z.ZodArray) return isReadable(node, scope) ? checkList(schema, node, key, scope) : undefined;
  return checkValue(schema, node, key, scope);
}

function checkBlock(schema: z.ZodObject, node: Node, name: string, scope: Scope): unknown {
  const mapping = asMapping(node, rulesOf(schema).shorthand);
  if (!mapping) {
    const example = Object.keys(schema.shape)[0];
    const found = node.kind === 'list' ? 'a list' : 'a single value';
    return scope.report('error', node, `${name} must hold keys such as "${example}:", but it is ${found}.`);
  }
  const { entries, misspelt } = sortKeys(schema, mapping, name, scope);
  const present = new Map<string, Place>([...misspelt].map((key) => [key, mapping]));
  const block: Record<string, unknown> = { place: mapping, present };

  for (const [key, outer] of Object.entries<Schema>(schema.shape)) {
    const inner = unwrap(outer);
    const entry = entries.get(key);
    if (entry && !isBlank(inner, entry.node, scope)) {
      present.set(key, entry);
      block[key] = checkNode(inner, entry.node, entry.key, scope);
    } else if (inner === outer && !misspelt.has(key)) {
      const problem = entry ? `${key} is empty. Give it a value, in quotes if it starts with # or &.` : undefined;
      const description = z.globalRegistry.get(outer)?.description ?? '';
      scope.report('error', entry ?? mapping, problem ?? `${name} lacks "${key}". Add it: ${description}`);
    }
    if (outer instanceof z.ZodPrefault) block[key] ??= checkDefault(inner, outer.def.defaultValue, mapping, key, scope);
  }
  return block;
}

function asMapping(node: Node, shorthand: string | undefined): Mapping | undefined {
  if (node.kind === 'mapping') return node;
  if (node.kind === 'list' || shorthand === undefined) return undefined;
  const mapping = emptyMapping(node);
  mapping.entries.set(shorthand, { file: node.file, line: node.line, key: shorthand, node });
  return mapping;
}

function isBlank(schema: Schema, node: Node, scope: Scope): boolean {
  if (node.kind !== 'scalar' || node.flaw) return false;
  if (isNull(node)) return true;
  return !rulesOf(schema).verbatim && !(schema instanceof z.ZodLazy) && scope.isEmpty(node);
}

function checkDefault(schema: Schema, fallback: unknown, place: Place, key: string, scope: Scope): unknown {
  if (Array.isArray(fallback)) return [];
  return checkNode(schema, typeof fallback === 'string' ? textNode(place, fallback) : emptyMapping(place), key, scope);
}

function checkList(schema: z.ZodArray, node: Node, key: string, scope: Scope): unknown[] {
  if (node.kind === 'scalar' && rulesOf(schema).commaSeparated) {
    const whole = scope.fill(node, key);
    const parts = whole?.value.split(',').filter((part) => part.trim() !== '') ?? [];
    return parts.flatMap((part) => {
      const setting = whole?.fromEnvironment ? { ...whole, value: part } : scope.fill(textNode(node, part), key);
      return (setting && parseValue(schema.element, setting, scope)) ?? [];
    });
  }
  if (node.kind !== 'list') {
    const first = node.kind === 'mapping' ? [...node.entries.values()][0] : undefined;
    scope.report('error', first ?? node, `${key} must be a list. Start each of its entries with a dash ("- ").`);
    return node.kind === 'mapping' && !rulesOf(schema).commaSeparated
      ? checkList(schema, { ...node, kind: 'list', items: [node] }, key, scope)
      : [];
  }
  return node.items
    .filter((item) => item.flaw || !isNull(item))
    .flatMap((item) => checkNode(schema.element, item, `An entry of ${key}`, scope) ?? []);
}

function checkValue(schema: Schema, node: Node, key: string, scope: Scope): Setting<unknown> | undefined {
  if (node.kind !== 'scalar' || node.flaw) {
    // Keys that repeat inside it go unreported: they may be a password in braces.
    const remedy = 'Check its indentation, and put it in single quotes if it holds brackets or ": ".';
    scope.report('error', node, node.flaw ?? `${key} must be a single value, but it is a ${node.kind}. ${remedy}`);
    return undefined;
  }
  const setting = scope.fill(node, key);
  return setting && parseValue(schema, setting, scope);
}

function parseValue(schema: Schema, setting: Setting, scope: Scope): Setting<unknown> | undefined {
  const { verbatim, secret } = rulesOf(schema);
  const result = z.safeParse(schema, verbatim ? setting.value : setting.value.trim());
  if (result.success) return { ...setting, value: result.data };
  const found = secret || setting.shown === '"…"' ? '' : `, not ${setting.shown}`;
  scope.report('error', setting, `${setting.key} must be ${result.error.issues[0]?.message}${found}.`);
  return undefined;
}
