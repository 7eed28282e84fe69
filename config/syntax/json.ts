import { printParseErrorCode, visit } from 'jsonc-parser';
import { ConfigError, type ConfigProblem, errorAt } from '../problems';
import { readTextFile } from '../text-file';
import {
  addEntry,
  emptyMapping,
  type ListNode,
  lineFinder,
  type MappingNode,
  type Node,
  type Place,
  syntaxErrorsOf,
  textNode,
  toData,
} from './nodes';

const MAX_DEPTH = 100;

const REMEDIES: Partial<Record<ReturnType<typeof printParseErrorCode>, string>> = {
  InvalidSymbol: 'Put names and texts in straight double quotes, and write numbers with a decimal point.',
  InvalidNumberFormat: 'Write the number like 1234.5, or put it in double quotes.',
  UnexpectedEndOfNumber: 'Write the number like 1234.5, or put it in double quotes.',
  PropertyNameExpected: 'A name in double quotes must come here.',
  ValueExpected: 'A value must come here.',
  ColonExpected: 'Put a colon after the name.',
  CommaExpected: 'A comma or a closing bracket is missing before this point.',
  CloseBraceExpected: 'A closing } is missing.',
  CloseBracketExpected: 'A closing ] is missing.',
  EndOfFileExpected: 'More follows after its last closing bracket. Check that the brackets pair up.',
  InvalidCommentToken: 'Remove the comment: JSON has none.',
  UnexpectedEndOfString: 'Close the text with a double quote, and write a line break in it as \\n.',
  InvalidUnicode: 'Write a backslash as \\\\.',
  InvalidEscapeCharacter: 'Write a backslash as \\\\.',
  InvalidCharacter: 'Write a tab or another control character in a text as an escape, such as \\t.',
};

/** Parses strict JSON. Throws a `ConfigError` at its first syntax error, since later ones only follow from it. */
export function parseJson(text: string, file: string, lineAt: (offset: number) => number): Node {
  const placeOf = (offset: number): Place => ({ file, line: lineAt(offset) });
  const fail = (offset: number, remedy: string): never => {
    throw new ConfigError([errorAt(placeOf(offset), `The JSON is not valid. ${remedy}`)]);
  };
  const top: ListNode = { kind: 'list', ...placeOf(0), items: [] };
  const open: (ListNode | MappingNode)[] = [];
  let property = { key: '', ...placeOf(0) };

  const add = (node: Node): void => {
    const parent = open.at(-1) ?? top;
    if (parent.kind === 'list') parent.items.push(node);
    else addEntry(parent, { ...property, node }, 'Remove one of them.');
  };
  const begin = (node: ListNode | MappingNode, offset: number): void => {
    add(node);
    if (open.push(node) > MAX_DEPTH) fail(offset, `It is nested more than ${MAX_DEPTH} levels deep.`);
  };

  visit(
    text,
    {
      onObjectBegin: (offset) => begin(emptyMapping(placeOf(offset)), offset),
      onArrayBegin: (offset) => begin({ kind: 'list', ...placeOf(offset), items: [] }, offset),
      onObjectEnd: () => void open.pop(),
      onArrayEnd: () => void open.pop(),
      onObjectProperty: (key, offset) => {
        property = { key, ...placeOf(offset) };
      },
      onLiteralValue: (value: unknown, offset, length) => {
        const isText = typeof value === 'string';
        add(textNode(placeOf(offset), isText ? value : text.slice(offset, offset + length), !isText));
      },
      onError: (code, offset) => fail(...diagnose(text, printParseErrorCode(code), offset)),
    },
    { disallowComments: true },
  );
  return top.items[0] ?? fail(0, 'It is empty.');
}

function diagnose(text: string, code: keyof typeof REMEDIES, offset: number): [offset: number, remedy: string] {
  const before = text.slice(0, offset).trimEnd();
  const next = text.charAt(offset);
  const last = Math.max(before.length - 1, 0);
  if (next === '`') return [offset, 'Remove the ``` lines, which belong to Markdown.'];
  if (next === '') return [last, 'It ends too early: a closing bracket is missing.'];
  if (before.endsWith(',') && /[\]}]/.test(next)) return [last, 'Remove the comma before the closing bracket.'];
  if (/\d/.test(next) && /\d,?$/.test(text.slice(Math.max(offset - 2, 0), offset))) {
    return [offset, 'Put a number with a decimal comma or leading zeros in double quotes.'];
  }
  return [offset, REMEDIES[code] ?? 'Check its quotes, commas and brackets.'];
}

/** Reads JSON that a person saved. A number that a double cannot hold stays text. Throws a `ConfigError`. */
export async function readJsonFile(file: string): Promise<unknown> {
  return parseJsonText(await readTextFile(file), file);
}

/** The same for the text of a file that has been read. */
export function parseJsonText(text: string, file: string): unknown {
  if (text.trim() === '') {
    throw new ConfigError([errorAt({ file }, 'The file is empty. It must hold JSON, such as {"NAME": "value"}.')]);
  }
  const problems: ConfigProblem[] = [];
  const data = toData(parseJson(text, file, lineFinder(text)), (node) => {
    problems.push(...syntaxErrorsOf(node));
    return node;
  });
  if (problems.length > 0) throw new ConfigError(problems);
  return data;
}
