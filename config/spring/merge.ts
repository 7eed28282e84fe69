import { z } from 'zod';
import { type ConfigProblem, quoted } from '../problems';
import { dialogSchema } from '../schema/dialog';
import { keyIn, rulesOf, unwrap } from '../schema/rules';
import { addEntry, emptyMapping, type MappingNode, type Node } from '../syntax/nodes';
import { canonical, childrenOf, groupBy, isIndex, isWhole, type Part, partsOf, withoutBrackets } from './keys';
import { inForce, preferLater, warnOfLostEntries } from './precedence';

/** `undefined` stands for a part that the schema does not describe. */
type Schema = z.core.$ZodType | undefined;

interface Context {
  problems: ConfigProblem[];
  /** Whether this is within an entry of a list, such as a form. */
  inEntry: boolean;
}

/**
 * Makes one tree of nested keys from the documents, as Spring binds them: mappings merge, and a later list or value
 * replaces an earlier one. The schema tells Pilcrow's keys from the names in a user's own map, which stay as written.
 */
export function mergeDocuments(schema: z.ZodObject, documents: MappingNode[], problems: ConfigProblem[]): MappingNode {
  return mergeBlock(schema, partsOf(documents), { problems, inEntry: false });
}

function merge(schema: Schema, parts: Part[], context: Context): Node {
  const [first] = parts as [Part];
  const isAlone = parts.length === 1 && first.path.length === 0;
  if (isAlone && (first.node.kind === 'scalar' || first.node.syntaxError)) return first.node;
  if (schema instanceof z.ZodObject) {
    return isAlone && first.node.kind === 'list' ? first.node : mergeBlock(schema, parts, context);
  }
  if (isAlone && !(schema instanceof z.ZodArray)) return first.node;
  const children = parts.flatMap((part) => childrenOf(part));
  const isList = isWhole(first, 'list') || (children.length > 0 && children.every(({ key }) => isIndex(key)));
  if (isList && !(schema instanceof z.ZodRecord)) return mergeList(schema, parts, children, context);
  return isAlone ? first.node : mergeOwnMap(schema, parts, context);
}

function mergeBlock(schema: z.ZodObject, parts: Part[], context: Context): MappingNode {
  const mapping = emptyMappingOf(parts);
  const children = parts.flatMap((part) => childrenOf(part));
  for (const [name, group] of groupBy(children, (key) => keyIn(schema, withoutBrackets(key)) ?? canonical(key))) {
    const inner = Object.hasOwn(schema.shape, name) ? contentOf(schema.shape[name]) : undefined;
    const written = group.map((part) => belowListKey(inner, part));
    let rivals = inForce(inner, written);
    // Within an entry either of two values could be a guard, so neither is dropped there.
    if (inner && !context.inEntry) rivals = preferLater(rivals, context.problems);
    if (inner instanceof z.ZodArray && !context.inEntry) warnOfLostEntries(written, context.problems);
    // Rivals all stay, because only the code that reads the block knows whether they matter.
    for (const rival of rivals) {
      const { file, line, key: spelling } = rival[0] as Part;
      const key = withoutBrackets(spelling);
      const slot = mapping.entries.has(key) ? `${key} ${mapping.entries.size}` : key;
      mapping.entries.set(slot, { file, line, key, node: merge(inner, rival, context) });
    }
  }
  return mapping;
}

function mergeList(schema: Schema, parts: Part[], children: Part[], context: Context): Node {
  const { file, line, key, node, path } = parts[0] as Part;
  const element = schema instanceof z.ZodArray ? contentOf(schema.element) : undefined;
  const groups = groupBy(children, (index) => String(Number(withoutBrackets(index))));
  const items: Node[] = [];
  let syntaxError = parts.find((part) => part.path.length === 0 && part.node.syntaxError)?.node.syntaxError;
  for (let at = 0; at < groups.size && !syntaxError; at++) {
    const [item, rival] = inForce(element, groups.get(String(at)) ?? []);
    if (item && !rival) items.push(merge(element, item, { ...context, inEntry: true }));
    else if (rival) syntaxError = `The entry [${at}] of ${quoted(key)} is given twice. Remove one of them.`;
    else {
      const remedy =
        'Number the entries from 0, and write all of them in one document: a later list replaces an earlier.';
      syntaxError = `${quoted(key)} lacks its entry [${at}]. ${remedy}`;
    }
  }
  const repeated = parts.flatMap((part) =>
    part.path.length === 0 && part.node.kind === 'mapping' ? part.node.duplicates : [],
  );
  syntaxError ??= repeated[0]?.problem.message;
  return {
    kind: 'list',
    ...(path.length === 0 ? { file: node.file, line: node.line } : { file, line }),
    items,
    syntaxError,
  };
}

/** A dialog, the shared store, `visibleWhen`, or a part that Pilcrow skips. */
function mergeOwnMap(schema: Schema, parts: Part[], context: Context): MappingNode {
  const mapping = emptyMappingOf(parts);
  // Where the values are texts, all the rest of a dotted key is the name, as in `visibleWhen.PARTNER.CITY`.
  const isFlat = schema instanceof z.ZodRecord && !(schema.valueType instanceof z.ZodUnknown);
  const children = parts.flatMap((part) => {
    if (part.path.length === 0) return childrenOf(part, (key) => [key]);
    const [key = '', ...path] = isFlat ? [part.path.map(withoutBrackets).join('.')] : part.path;
    return [{ ...part, key: withoutBrackets(key), path }];
  });
  for (const [key, group] of groupBy(children, (name) => name)) {
    for (const rival of inForce(undefined, group)) {
      const { file, line } = rival[0] as Part;
      addEntry(mapping, { file, line, key, node: merge(undefined, rival, context) }, 'Remove one of them.');
    }
  }
  return mapping;
}

/** Takes a list directly under `section` for `section.sections`. */
function belowListKey(schema: Schema, part: Part): Part {
  const listKey = schema && rulesOf(schema).listKey;
  const isList = isWhole(part, 'list') || isIndex(part.path[0] ?? '');
  return listKey && isList ? { ...part, path: [listKey, ...part.path] } : part;
}

/** A mapping at the place of the first part, with the mistakes of all. */
function emptyMappingOf(parts: Part[]): MappingNode {
  const [first] = parts as [Part];
  const mapping = emptyMapping(first.path.length === 0 ? first.node : first);
  for (const { node, path } of parts) {
    if (path.length > 0 || node.kind !== 'mapping') continue;
    if (node.syntaxError && !mapping.syntaxError) {
      Object.assign(mapping, { file: node.file, line: node.line, syntaxError: node.syntaxError });
    }
    mapping.duplicates = mapping.duplicates.concat(node.duplicates);
  }
  return mapping;
}

/** The schema that describes a key's content, or `undefined` for a dialog, whose keys are not Spring's. */
function contentOf(outer: z.core.$ZodType): Schema {
  const schema = unwrap(outer);
  if (schema instanceof z.ZodLazy) return contentOf(schema.unwrap());
  if (schema instanceof z.ZodUnion) {
    return schema.options.find((option) => option instanceof z.ZodObject && option !== dialogSchema);
  }
  return schema;
}
