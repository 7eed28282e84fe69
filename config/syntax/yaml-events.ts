import { type Event, parseEvents, YAMLException } from 'js-yaml';
import type { ConfigProblem } from '../problems';
import { ConfigError, errorAt } from '../problems';
import { addDash, explain, quoteTemplate } from './yaml-diagnosis';

const MAX_REPAIRS = 20;

export interface ParsedYaml {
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
 * YAML takes `value: {{Amount}}` for nested mappings. The parser is shown a stand-in of the same length that it
 * takes for text, and the value is then read from the real line.
 */
function maskTemplate(line: string): string {
  const start = /^ *(?:- +)*(?:[\w.-]+ *:[ \t]+)?(?:&\S+ +)?(?=\{\{)/.exec(line)?.[0];
  if (start === undefined) return line;
  const template = line.slice(start.length).replace(/^.*?\}\}/, (first) => first.replace(/[:#]/g, 'x'));
  return `${start}x${template.slice(1)}`;
}
