import { ExpressionError } from '../errors';
import { joinDottedName } from '../reads';
import { SentTick } from '../ticks';
import { isSliceOver, nextSlice } from '../time-slices';
import type { Fields, RenderOptions } from '../types';
import { Call } from './helpers/helper';
import { checkLength } from './limits';
import type { Block, Expression, HelperCall, Output, Path, Program } from './nodes';
import { toWholeNumber } from './numbers/decimal';
import { RenderState } from './render-state';
import { isMap, isNumber, isTruthy, memberOf, printValue } from './values';

export async function renderProgram(program: Program, fields: Fields, options: RenderOptions): Promise<string> {
  const state = new RenderState(options);
  await runProgram(program, { value: fields }, state);
  return state.output;
}

export async function evaluateProgram(
  program: Program,
  fields: Fields,
  options: RenderOptions,
): Promise<string | unknown[]> {
  const [only] = program;
  if (program.length !== 1 || typeof only !== 'object' || only.kind !== 'output') {
    return renderProgram(program, fields, options);
  }
  const state = new RenderState(options);
  const value = await runOutput(only, { value: fields }, state);
  if (value instanceof SentTick) return value;
  return Array.isArray(value) ? [...value] : state.output;
}

async function runProgram(program: Program, frame: Frame, state: RenderState): Promise<void> {
  state.budget.spend(1 + program.length);
  for (const node of program) {
    if (isSliceOver()) await nextSlice();
    if (typeof node === 'string') write(node, state);
    else if (node.kind === 'output') await runOutput(node, frame, state);
    else await runBlock(node, frame, state);
  }
}

function write(text: string, state: RenderState): void {
  checkLength(state.output.length + text.length);
  state.output += text;
}

async function runOutput(node: Output, frame: Frame, state: RenderState): Promise<unknown> {
  const value = await evaluate(node.value, frame, state);
  const text = printValue(value);
  state.options.onValue?.(text, node.source);
  write(text, state);
  return value;
}

async function evaluate(node: Expression, frame: Frame, state: RenderState): Promise<unknown> {
  if (node.kind === 'literal') return node.value;
  if (node.kind === 'path') return resolve(node, frame);
  const field = node.unlessField && resolve(node.unlessField, frame);
  if (field !== undefined) return field;

  const args: unknown[] = [];
  for (const arg of node.args) args.push(await evaluate(arg, frame, state));
  const options = new Map<string, unknown>();
  for (const [name, option] of node.options) options.set(name, await evaluate(option, frame, state));
  if (isSliceOver()) await nextSlice();
  return invoke(node, args, options, state);
}

async function runBlock(block: Block, frame: Frame, state: RenderState): Promise<void> {
  const value = await evaluate(block.subject, frame, state);
  const form = block.form === 'section' ? sectionForm(value) : block.form;
  if (form === 'each') return runLoop(block, value, frame, state);
  const includesZero = block.includeZero && (await evaluate(block.includeZero, frame, state)) === true;
  const holds = isTruthy(value) || (includesZero && isNumber(value));
  if (!holds) return runProgram(block.otherwise, block.form === 'with' ? { value, parent: frame } : frame, state);
  return runProgram(block.body, form === 'if' ? frame : { value, parent: frame, aliases: bind(block, value) }, state);
}

function sectionForm(value: unknown): Block['form'] {
  if (Array.isArray(value)) return 'each';
  return typeof value === 'boolean' ? 'if' : 'with';
}

async function runLoop(block: Block, subject: unknown, parent: Frame, state: RenderState): Promise<void> {
  const keys = isMap(subject) ? Object.keys(subject) : undefined;
  const items: unknown[] = Array.isArray(subject) ? subject : isMap(subject) ? Object.values(subject) : [];
  if (items.length === 0) return runProgram(block.otherwise, parent, state);

  const base = block.base ? toWholeNumber(await evaluate(block.base, parent, state), 'base') : 0;
  for (const [position, value] of items.entries()) {
    const index = base + position;
    const key = keys?.[position] ?? index;
    // As in handlebars.java, a flag prints as its own name or as nothing.
    const loop = {
      key,
      index,
      index_1: index + 1,
      first: position === 0 ? 'first' : '',
      last: position === items.length - 1 ? 'last' : '',
      odd: index % 2 === 0 ? '' : 'odd',
      even: index % 2 === 0 ? 'even' : '',
    };
    await runProgram(block.body, { value, parent, loop, aliases: bind(block, value, key) }, state);
  }
}

function bind({ aliases }: Block, ...values: unknown[]): Frame['aliases'] {
  return aliases.length === 0 ? undefined : new Map(aliases.map((name, index) => [name, values[index]]));
}

const STEPS_PER_CALL = 5;

/** Runs a helper within the limits, and names the call in its errors. */
function invoke(
  { helper, source }: HelperCall,
  args: unknown[],
  options: Map<string, unknown>,
  state: RenderState,
): unknown {
  const { budget } = state;
  try {
    budget.spend(helper.steps ?? STEPS_PER_CALL);
    if (!helper.isConstantTime) budget.spendOnValue([...args, ...options.values()]);
    const result = helper.run(new Call(args, options, state));
    if (typeof result === 'string') checkLength(result.length);
    if (!helper.isConstantTime) budget.spendOnValue(result);
    return result;
  } catch (error) {
    throw error instanceof ExpressionError ? new ExpressionError(`${error.reason} in {{${source}}}`) : error;
  }
}

/** One level of name lookup: the top-level fields, or the current value of an `#each` or `#with`. */
interface Frame {
  value: unknown;
  parent?: Frame;
  /** The loop variables, such as `@index`, without the `@`. */
  loop?: Record<string, unknown>;
  aliases?: Map<string, unknown>;
}

export function resolve({ from, up, parts }: Path, innermost: Frame): unknown {
  let frame: Frame | undefined = innermost;
  for (let level = 0; level < up; level++) frame = frame?.parent;
  while (from === 'root' && frame?.parent) frame = frame.parent;
  if (from === 'this' || from === 'root') return partsIn(frame, parts).reduce(memberOf, frame?.value);

  for (; frame; frame = frame.parent) {
    const [name = '', ...rest] = partsIn(frame, parts);
    if (from === 'nearest' && frame.aliases?.has(name)) return rest.reduce(memberOf, frame.aliases.get(name));
    const found = from === 'loop' ? memberOf(frame.loop, name) : dataOf(frame.value, name);
    if (found !== undefined && found !== null) return rest.reduce(memberOf, found);
  }
  return undefined;
}

/** Only a top-level field can have a dot in its name. */
function partsIn(frame: Frame | undefined, parts: string[]): readonly string[] {
  return frame?.parent ? parts : joinDottedName(frame?.value, parts);
}

/** The length of a text or list must not hide an outer field named `length` or `size`. */
function dataOf(container: unknown, name: string): unknown {
  return isMap(container) || /^\d/.test(name) ? memberOf(container, name) : undefined;
}
