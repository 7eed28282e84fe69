import { EVENT_ID, type Event, getScalarValue, SCALAR_STYLE, type ScalarEvent } from 'js-yaml';
import { ConfigError, type ConfigProblem, errorAt } from '../problems';
import {
  addEntry,
  countUpTo,
  emptyMapping,
  isNull,
  type ListNode,
  lineFinder,
  type MappingNode,
  type Node,
  type Place,
  type ScalarNode,
} from './nodes';
import { BACKSLASH, parseYamlEvents, QUOTE_TEMPLATE } from './yaml-errors';

/** A few lines of aliases that refer to each other can stand for billions of values. */
const MAX_ALIASED_VALUES = 200_000;
const MAX_ALIASED_CHARACTERS = 2_000_000;

/** The documents that are not empty. Throws a `ConfigError` if the text cannot be read as YAML. */
export function parseYaml(text: string, file: string): { documents: Node[]; problems: ConfigProblem[] } {
  const { source, events, problems } = parseYamlEvents(text, file);
  const lineAt = lineFinder(source);
  const anchors = new Map<string, { node: Node; size: number; characters: number }>();
  const count = { all: 0, aliased: 0, characters: 0, aliasedCharacters: 0 };
  let position = 0;
  let place: Place = { file, line: 1 };

  const moveTo = (offset: number): Place => {
    if (offset >= 0) place = { file, line: lineAt(offset) };
    return place;
  };
  const fail = (message: string): never => {
    throw new ConfigError([...problems, errorAt(place, message)]);
  };

  /** The next node, or `undefined` at the end of its parent. A list or mapping has the line of its key. */
  function next(keyPlace?: Place): Node | undefined {
    const event = events[position++];
    if (!event || event.type === EVENT_ID.POP || event.type === EVENT_ID.DOCUMENT) return undefined;
    const anchor = event.anchorStart < 0 ? undefined : source.slice(event.anchorStart, event.anchorEnd);
    if (event.type === EVENT_ID.ALIAS) return resolveAlias(anchor ?? '', event);

    const [before, charactersBefore] = [count.all++, count.characters];
    const start = moveTo(event.type === EVENT_ID.SCALAR ? event.valueStart : event.start);
    let node: Node;
    if (event.type === EVENT_ID.SCALAR) node = toScalar(source, event, start);
    else node = event.type === EVENT_ID.SEQUENCE ? readList(keyPlace ?? start) : readMapping(keyPlace ?? start);
    if (event.tagStart >= 0) applyTag(node, source.slice(event.tagStart, event.tagEnd));
    if (node.kind === 'scalar') count.characters += node.text.length;
    if (anchor !== undefined) {
      anchors.set(anchor, { node, size: count.all - before, characters: count.characters - charactersBefore });
    }
    return node;
  }

  function resolveAlias(name: string, event: Event & { anchorStart: number }): Node {
    const start = moveTo(event.anchorStart);
    const target = anchors.get(name);
    if (!target) {
      const syntaxError =
        'No anchor above matches this alias. If the value is text that starts with *, put it in quotes.';
      return { ...emptyMapping(start), syntaxError };
    }
    count.all += target.size;
    count.aliased += target.size;
    if (count.aliased > MAX_ALIASED_VALUES) fail(`Aliases stand for over ${MAX_ALIASED_VALUES} values. Use fewer.`);
    count.characters += target.characters;
    count.aliasedCharacters += target.characters;
    if (count.aliasedCharacters > MAX_ALIASED_CHARACTERS) {
      fail(`Aliases stand for over ${MAX_ALIASED_CHARACTERS} characters. Use fewer.`);
    }
    return target.node;
  }

  function readList(start: Place): ListNode {
    const items: Node[] = [];
    for (let item = next(); item; item = next()) items.push(item);
    return { kind: 'list', ...start, items };
  }

  function readMapping(start: Place): MappingNode {
    const mapping = emptyMapping(start);
    const merged: Node[] = [];
    for (let key = next(); key; key = next()) {
      const keyPlace = place;
      const node = next(keyPlace) ?? fail('A key has no value.');
      if (key.kind !== 'scalar') mapping.syntaxError = `YAML takes these braces for a mapping. ${QUOTE_TEMPLATE}`;
      else if (key.unquoted && key.text === '<<') merged.push(...(node.kind === 'list' ? node.items : [node]));
      else {
        const remedy = 'Remove one of them or, if a new entry of a list starts here, put a dash ("- ") before it.';
        addEntry(mapping, { ...keyPlace, key: key.text, node }, remedy);
      }
    }
    for (const other of new Set(merged)) merge(mapping, other);
    return mapping;
  }

  const documents: Node[] = [];
  while (position < events.length) {
    const node = next();
    if (node && !isNull(node)) documents.push(node);
  }
  return { documents, problems };
}

function merge(mapping: MappingNode, other: Node): void {
  mapping.syntaxError ??= other.syntaxError;
  if (other.kind !== 'mapping') {
    mapping.syntaxError ??= 'The merge key << needs the alias of a mapping, as in <<: *defaults.';
    return;
  }
  mapping.duplicates = [...new Set([...mapping.duplicates, ...other.duplicates])];
  for (const [key, entry] of other.entries) {
    if (!mapping.entries.has(key)) mapping.entries.set(key, { ...entry, inherited: true });
  }
}

function applyTag(node: Node, tag: string): void {
  if (tag === '!!str' && node.kind === 'scalar') node.unquoted = false;
  else if (!/^!!(int|float|bool|null|map|seq)$/.test(tag)) {
    node.syntaxError = 'YAML takes a value that starts with ! for a tag. Put the value in single quotes.';
  }
}

/** A value in the typographic quotes of a word processor, or in accents that were typed as quotes. */
const IN_TYPOGRAPHIC_QUOTES = /^[„“”‚‘’´].*[“”‘’´]$/s;

function toScalar(source: string, event: ScalarEvent, place: Place): ScalarNode {
  const text = getScalarValue(source, event);
  const unquoted = event.style === SCALAR_STYLE.PLAIN;
  let starts: number[] | undefined;
  return {
    kind: 'scalar',
    ...place,
    text,
    unquoted,
    syntaxError: unquoted ? findQuotingError(source, event, text) : findEscapeError(source, event),
    lineAt(offset: number): number {
      starts ??= lineStarts(source.slice(event.valueStart, event.valueEnd), event, text);
      return place.line + Math.max(countUpTo(starts, Math.min(offset, text.trimEnd().length - 1)) - 1, 0);
    },
  };
}

function findQuotingError(source: string, event: ScalarEvent, text: string): string | undefined {
  if (text === '') return undefined;
  if (IN_TYPOGRAPHIC_QUOTES.test(text)) {
    return `YAML takes typographic quotes for a part of the value. Use straight ones ('), in their place or around them.`;
  }
  if (text.startsWith('{{') && !/^(\{\{[^{}]*\}\}|\{\{\{[^{}]*\}\}\})$/.test(text)) {
    return `A template that starts with {{ and has more than one part needs quotes. ${QUOTE_TEMPLATE}`;
  }
  const after = source.slice(event.valueEnd, event.valueEnd + 200);
  if (/^ +#\S*\{\{/.test(after) || (text.includes('{{') && /^ +#[^\s#]/.test(after))) {
    return `Without quotes, # starts a comment and cuts this template short. ${QUOTE_TEMPLATE}`;
  }
  return undefined;
}

function findEscapeError(source: string, { style, valueStart, valueEnd }: ScalarEvent): string | undefined {
  const isWindowsPath = /^(?:[A-Z]:|\.\.?)\\[a-z]/i.test(source.slice(valueStart, valueEnd));
  return style === SCALAR_STYLE.DOUBLE_QUOTED && isWindowsPath ? BACKSLASH : undefined;
}

/**
 * The offset in the value at which each of its lines in the file begins. Folding and indentation change only the
 * white space, so the two are matched by their other characters.
 */
function lineStarts(written: string, { style }: ScalarEvent, text: string): number[] {
  const visible = Array.from(text.matchAll(/\S/g), (match) => match.index);
  let seen = 0;
  return written.split('\n').map((line) => {
    const start = visible[seen] ?? text.length;
    seen += withoutEscapes(line, style).replace(/\s/g, '').length;
    return start;
  });
}

function withoutEscapes(line: string, style: ScalarEvent['style']): string {
  if (style === SCALAR_STYLE.SINGLE_QUOTED) return line.replaceAll("''", "'");
  if (style !== SCALAR_STYLE.DOUBLE_QUOTED) return line;
  return line.replace(/\\(u.{4}|x..|.|$)/g, (_, escaped: string) => (/^[nrt ]?$/.test(escaped) ? '' : '?'));
}
