import { type Event, parseEvents, YAMLException } from 'js-yaml';
import { ConfigError, type ConfigProblem, errorAt } from '../problems';

const MAX_REPAIRS = 20;

interface ParsedYaml {
  /** The text that the events' offsets refer to. */
  source: string;
  events: Event[];
  /** Syntax errors that could be worked around, so that the rest of the file is checked too. */
  problems: ConfigProblem[];
}

/** Runs the YAML parser. Throws a `ConfigError` at a syntax error that leaves the rest unreadable. */
export function parseYamlEvents(text: string, file: string): ParsedYaml {
  // Text that is copied from a web page has no-break spaces in its indentation and after its dashes and keys.
  const lead = /^[ \u00A0]*(?:-[ \u00A0]+)*(?:[\w.-]+:[ \u00A0]+)?/gm;
  const lines = text.replace(lead, (start) => start.replaceAll('\u00A0', ' ')).split('\n');
  const problems: ConfigProblem[] = [];
  for (;;) {
    try {
      return { source: lines.join('\n'), events: parseEvents(lines.map(maskTemplate).join('\n'), {}), problems };
    } catch (error) {
      if (!(error instanceof YAMLException)) throw error;
      const at = Math.min(error.mark?.line ?? 0, lines.length - 1);
      const repair = problems.length < MAX_REPAIRS ? (addDash(lines, at) ?? quoteTemplate(lines, at)) : undefined;
      const { index, message } = repair ?? explain(lines, at, error.reason);
      problems.push(errorAt({ file, line: index + 1 }, message));
      if (!repair) throw new ConfigError(problems);
      lines[index] = repair.line;
    }
  }
}

/**
 * YAML takes `value: {{Amount}}` for nested mappings. The parser gets a placeholder of the same length that it
 * takes for text, and the value is then read from the real line.
 */
function maskTemplate(line: string): string {
  const start = /^ *(?:- +)*(?:[\w.-]+ *:[ \t]+)?(?:&\S+ +)?(?=\{\{)/.exec(line)?.[0];
  if (start === undefined) return line;
  const template = line.slice(start.length).replace(/^.*?\}\}/, (first) => first.replace(/[:#]/g, 'x'));
  return `${start}x${template.slice(1)}`;
}

export const QUOTE_TEMPLATE = "Put the whole template in single quotes, as in value: '{{NAME}} text'.";
const QUOTE_VALUE = 'Put a value in single quotes if it holds ": " or starts with a sign such as @, %, *, ! or [.';
export const BACKSLASH = 'In double quotes a backslash starts an escape. Use single quotes, or write it as \\\\.';

const TYPOS: [pattern: RegExp, remedy: string][] = [
  [/^ *(- +)?[\w.-]+:[^\s/]/, 'Put a space after the colon.'],
  [/^ *-\w+:/, 'Put a space after the dash.'],
  [/^ *[–—•] *\w+:/, 'Start an entry of a list with a plain hyphen and a space ("- ").'],
  [/^ *(- +)?[\w.]+ *=/, 'Write ": " between a key and its value, not "=".'],
];

interface Diagnosis {
  index: number;
  message: string;
}

type Repair = Diagnosis & { line: string };

const indentOf = (line: string): number => line.search(/\S/);
const isContent = (line: string): boolean => /^\s*[^\s#]/.test(line);
const keyOf = (line: string): string | undefined => /^ *(?:- +)?([\w.-]+):(\s|$)/.exec(line)?.[1];
const hasDash = (line: string): boolean => /^ *- /.test(line);

function addDash(lines: string[], at: number): Repair | undefined {
  const line = lines[at] ?? '';
  const indent = indentOf(line);
  const outerAt = lines.findLastIndex((other, index) => index < at && isContent(other) && indentOf(other) <= indent);
  const outer = lines[outerAt] ?? '';
  const repair = (index: number): Repair => ({
    index,
    message: 'A dash is missing. Start each entry of a list with "- ", in line with the other dashes.',
    line: `${' '.repeat(indent)}- ${lines[index]?.trimStart()}`,
  });

  if (!keyOf(line)) return undefined;
  if (!hasDash(line)) {
    return hasDash(outer) && indentOf(outer) === indent && keyOf(outer) === keyOf(line) ? repair(at) : undefined;
  }
  // The parser reports the second entry when the first one lacks its dash.
  const firstAt = lines.findIndex((other, index) => index > outerAt && isContent(other));
  const first = lines[firstAt] ?? '';
  return !hasDash(outer) && !hasDash(first) && keyOf(first) === keyOf(line) ? repair(firstAt) : undefined;
}

function quoteTemplate(lines: string[], at: number): Repair | undefined {
  const [, start, value] = /^( *(?:- +)?[\w.-]+: +)([^\s'"].*)$/.exec(lines[at] ?? '') ?? [];
  const breaksYaml = /:(\s|$)|^[[@%`*!|>]/;
  if (!value?.includes('{{') || !breaksYaml.test(value) || /^\{[^{]/.test(value)) return undefined;
  return {
    index: at,
    message: `YAML cannot read this template without quotes. ${QUOTE_TEMPLATE}`,
    line: `${start}'${value.trimEnd().replaceAll("'", "''")}'`,
  };
}

/** Replaces the parser's own message, which quotes the lines around the error and so could show a password. */
function explain(lines: string[], at: number, reason: string): Diagnosis {
  const invalid = (index: number, remedy: string): Diagnosis => ({
    index,
    message: `The YAML is not valid. ${remedy}`,
  });
  const line = lines[at] ?? '';
  const previousAt = lines.findLastIndex((other, index) => index < at && isContent(other));
  const opensQuote = (other: string): boolean => /^ *(- +)?[\w.-]+: +('([^']|'')*|"([^"\\]|\\.)*)$/.test(other);

  if (line.startsWith('```')) return invalid(at, 'Remove the ``` lines, which belong to Markdown.');
  if (/^ *\t/.test(line)) return invalid(at, 'Indent with spaces, not with tabs.');
  if (reason.includes('non-printable')) return invalid(at, 'Remove the invisible control character from this line.');
  if (reason.includes('maxDepth')) return invalid(at, 'It is nested too deeply.');
  if (/escape sequence|hexadecimal/.test(reason)) return invalid(at, BACKSLASH);
  if (/quoted scalar|deficient/.test(reason)) {
    const openAt = lines.findLastIndex((other, index) => index <= at && opensQuote(other));
    if (openAt >= 0) return invalid(openAt, 'Close the quote that opens on this line.');
    return invalid(Math.max(previousAt, 0), 'Close the bracket or quote that is open here, or indent the next line.');
  }
  for (const index of [at, previousAt]) {
    const typo = TYPOS.find(([pattern]) => pattern.test(lines[index] ?? ''));
    if (typo) return invalid(index, typo[1]);
  }
  if (/: +['"]/.test(line) && !/: +('([^']|'')*'|"([^"\\]|\\.)*")\s*(#.*)?$/.test(line)) {
    return invalid(at, `Put quotes around the whole value. Inside them write ' as '', or " as \\".`);
  }
  if (/: +\{.*\{\{|\[ *\{\{/.test(line) || (reason.includes('flow') && line.includes('{{')))
    return invalid(at, QUOTE_TEMPLATE);
  if (reason.includes('flow collection')) return invalid(at, `A comma or a closing bracket is missing. ${QUOTE_VALUE}`);
  return invalid(at, `Check the indentation, and that each entry of a list starts with a dash. ${QUOTE_VALUE}`);
}
