import type { Helper } from './helpers/helper';

/** A checked template. A string is literal text. */
export type Program = (string | Output | Block)[];

export interface Output {
  kind: 'output';
  value: Expression;
  /** The tag as written, for messages. */
  source: string;
}

export interface Block {
  kind: 'block';
  /** A section, `{{#field}}`, acts as `each`, `if` or `with`, depending on the field's value. */
  form: 'if' | 'each' | 'with' | 'section';
  subject: Expression;
  /** The names of `as |item index|`. */
  aliases: string[];
  /** The first `@index` of a list. */
  base?: Expression;
  /** Whether the number 0 counts as true. */
  includeZero?: Expression;
  body: Program;
  otherwise: Program;
}

export type Expression = { kind: 'literal'; value: unknown } | Path | HelperCall;

export interface Path {
  kind: 'path';
  /** Where the first part is found: in the nearest frame that has it, `this.x`, `@root.x`, or a loop's `@index`. */
  from: 'nearest' | 'this' | 'root' | 'loop';
  /** The number of `../`. */
  up: number;
  parts: string[];
}

export interface HelperCall {
  kind: 'call';
  helper: Helper;
  args: Expression[];
  options: Map<string, Expression>;
  /** A field that wins over the helper if it exists, as for a bare `{{now}}`. */
  unlessField?: Path;
  source: string;
}
