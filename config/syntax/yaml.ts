import { EVENT_ID, type Event } from 'js-yaml';
import type { ConfigProblem } from '../problems';
import { ConfigError, errorAt } from '../problems';
import { addEntry, emptyMapping, isNull, type List, lineFinder, type Mapping, type Node, type Place } from './nodes';
import { QUOTE_TEMPLATE } from './yaml-diagnosis';
import { parseYamlEvents } from './yaml-events';
import { toScalar } from './yaml-scalar';

/** A few lines of aliases that refer to each other can stand for billions of values. */
const MAX_ALIASED_VALUES = 200_000;

/** The documents that are not empty. Throws a `ConfigError` if the text cannot be read as YAML. */
export function parseYaml(text: string, file: string): { documents: Node[]; problems: ConfigProblem[] } {
  const { source, events, problems } = parseYamlEvents(text, file);
  const lineAt = lineFinder(source);
  const anchors = new Map<string, { node: Node; size: number }>();
  const count = { all: 0, aliased: 0 };
  let position = 0;
  let place: Place = { file, line: 1 };

  const moveTo = (offset: number): Place => {
    if (offset >= 0) place = { file, line: lineAt(offset) };
    return place;
  };
  const fail = (message: string): never => {
    throw new ConfigError([...problems, errorAt(place, message)]);
  };

  /** The next node, or nothing at the end of the enclosing one. A list or mapping has the line of its key. */
  function next(keyPlace?: Place): Node | undefined {
    const event = events[position++];
    if (!event || event.type === EVENT_ID.POP || event.type === EVENT_ID.DOCUMENT) return undefined;
    const anchor = event.anchorStart < 0 ? undefined : source.slice(event.anchorStart, event.anchorEnd);
    if (event.type === EVENT_ID.ALIAS) return resolveAlias(anchor ?? '', event);

    const before = count.all++;
    const start = moveTo(event.type === EVENT_ID.SCALAR ? event.valueStart : event.start);
    let node: Node;
    if (event.type === EVENT_ID.SCALAR) node = toScalar(source, event, start);
    else node = event.type === EVENT_ID.SEQUENCE ? readList(keyPlace ?? start) : readMapping(keyPlace ?? start);
    if (event.tagStart >= 0) applyTag(node, source.slice(event.tagStart, event.tagEnd));
    if (anchor !== undefined) anchors.set(anchor, { node, size: count.all - before });
    return node;
  }

  function resolveAlias(name: string, event: Event & { anchorStart: number }): Node {
    const start = moveTo(event.anchorStart);
    const target = anchors.get(name);
    if (!target) {
      const flaw = 'No anchor above matches this alias. If the value is text that starts with *, put it in quotes.';
      return { ...emptyMapping(start), flaw };
    }
    count.all += target.size;
    count.aliased += target.size;
    if (count.aliased > MAX_ALIASED_VALUES) fail(`Aliases stand for over ${MAX_ALIASED_VALUES} values. Use fewer.`);
    return target.node;
  }

  function readList(start: Place): List {
    const items: Node[] = [];
    for (let item = next(); item; item = next()) items.push(item);
    return { kind: 'list', ...start, items };
  }

  function readMapping(start: Place): Mapping {
    const mapping = emptyMapping(start);
    const merged: Node[] = [];
    for (let key = next(); key; key = next()) {
      const keyPlace = place;
      const node = next(keyPlace) ?? fail('A key has no value.');
      if (key.kind !== 'scalar') mapping.flaw = `YAML takes these braces for a mapping. ${QUOTE_TEMPLATE}`;
      else if (key.bare && key.text === '<<') merged.push(...(node.kind === 'list' ? node.items : [node]));
      else {
        const remedy = 'Remove one of them or, if a new entry of a list starts here, put a dash ("- ") before it.';
        addEntry(mapping, { ...keyPlace, key: key.text, node }, remedy);
      }
    }
    for (const other of merged) merge(mapping, other);
    return mapping;
  }

  const documents: Node[] = [];
  while (position < events.length) {
    const node = next();
    if (node && !isNull(node)) documents.push(node);
  }
  return { documents, problems };
}

function merge(mapping: Mapping, other: Node): void {
  mapping.flaw ??= other.flaw;
  if (other.kind !== 'mapping') {
    mapping.flaw ??= 'The merge key << needs the alias of a mapping, as in <<: *defaults.';
    return;
  }
  mapping.repeats = [...new Set([...mapping.repeats, ...other.repeats])];
  for (const [key, entry] of other.entries) if (!mapping.entries.has(key)) mapping.entries.set(key, entry);
}

function applyTag(node: Node, tag: string): void {
  if (tag === '!!str' && node.kind === 'scalar') node.bare = false;
  else if (!/^!!(int|float|bool|null|map|seq)$/.test(tag)) {
    node.flaw = 'YAML takes a value that starts with ! for a tag. Put the value in single quotes.';
  }
}
