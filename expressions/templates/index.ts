import { ExpressionError } from '../errors';
import { ReadLog } from '../reads';
import type { Fields, RenderOptions, Template } from '../types';
import {
  type CompileState,
  compileArgument,
  compileCall,
  compileName,
  compileTag,
  hasArguments,
} from './compile-expression';
import { HELPERS } from './helpers';
import type { Block, Program } from './nodes';
import { evaluateProgram, renderProgram } from './render';
import { nameOf, parseTemplate, positionOf, printInvocation } from './syntax';
import { trimEnd, trimStart } from './values';

type Tag = Partial<Record<'strip' | 'openStrip' | 'closeStrip', hbs.AST.StripFlags>>;

type BlockHead = Pick<Block, 'form' | 'subject' | 'base' | 'includeZero'>;

const BUILT_IN_FORMS = new Map<string, Block['form']>([
  ['if', 'if'],
  ['unless', 'if'],
  ['each', 'each'],
  ['with', 'with'],
]);

/** Throws an `ExpressionError` with a position for any mistake that can be found without the fields. */
export function compileTemplate(source: string): Template {
  const usage: CompileState['usage'] = { log: new ReadLog(), needs: new Set(), usesGeocoder: false };
  const top: CompileState = { usage, lines: source.split(/\r\n?|\n/), frames: 0, aliases: [] };
  const program = compileProgram(parseTemplate(source), top, false, false);
  const { log, ...rest } = usage;
  return {
    source,
    reads: log.reads,
    paths: log.paths,
    ...rest,
    render: (fields, options = {}) => renderProgram(program, fields, options),
    evaluate: (fields, options = {}) => evaluateProgram(program, fields, options),
  };
}

export async function renderTemplate(template: string, fields: Fields, options?: RenderOptions): Promise<string> {
  return compileTemplate(template).render(fields, options);
}

/** `trimsStart` and `trimsEnd` say whether the tags around the program have a `~` on its side. */
function compileProgram(tree: hbs.AST.Program, state: CompileState, trimsStart: boolean, trimsEnd: boolean): Program {
  return tree.body.flatMap((statement, index): Program => {
    if (statement.type !== 'ContentStatement') return compileStatement(statement, state);
    const before = tree.body[index - 1] as Tag | undefined;
    const after = tree.body[index + 1] as Tag | undefined;
    let text = (statement as hbs.AST.ContentStatement).value;
    if (before ? (before.strip ?? before.closeStrip)?.close : trimsStart) text = trimStart(text);
    if (after ? (after.strip ?? after.openStrip)?.open : trimsEnd) text = trimEnd(text);
    return text === '' ? [] : [text];
  });
}

function compileStatement(statement: hbs.AST.Statement, state: CompileState): Program {
  switch (statement.type) {
    case 'CommentStatement':
      return [];
    case 'MustacheStatement': {
      const tag = statement as hbs.AST.MustacheStatement;
      return [{ kind: 'output', value: compileTag(tag, state), source: `{{${printInvocation(tag)}}}` }];
    }
    case 'BlockStatement': {
      const block = statement as hbs.AST.BlockStatement;
      return [compileBlock(block, state, block.closeStrip.open)];
    }
    default: {
      const feature = statement.type.startsWith('Partial') ? 'Partials' : 'Decorators';
      throw new ExpressionError(`${feature} are not supported`, positionOf(statement));
    }
  }
}

function compileBlock(node: hbs.AST.BlockStatement, state: CompileState, trimsEnd: boolean): Block {
  const head = compileBlockHead(node, state);
  const aliases = head.form === 'if' ? [] : (node.program?.blockParams ?? []);
  const inside =
    head.form === 'if' ? state : { ...state, frames: state.frames + 1, aliases: [...state.aliases, ...aliases] };

  const compileBranch = (tree: hbs.AST.Program | undefined, where: CompileState): Program => {
    if (!tree) return [];
    if ('chained' in tree) return [compileBlock(tree.body[0] as hbs.AST.BlockStatement, where, trimsEnd)];
    // Only the branch that is written first has `blockParams`, and in `{{^x}}` that is the inverse.
    return 'blockParams' in (tree as object) || !node.inverseStrip
      ? compileProgram(tree, where, node.openStrip.close, node.inverseStrip?.open ?? trimsEnd)
      : compileProgram(tree, where, node.inverseStrip.close, trimsEnd);
  };
  const body = compileBranch(node.program, inside);
  // As in handlebars.java, `this` is the empty value in the else branch of #with, so outer fields are at ../ there.
  const otherwise = compileBranch(node.inverse, head.form === 'with' ? { ...state, frames: inside.frames } : state);
  const branches = nameOf(node) === 'unless' ? { body: otherwise, otherwise: body } : { body, otherwise };
  return { kind: 'block', ...head, aliases, ...branches };
}

function compileBlockHead(node: hbs.AST.BlockStatement, state: CompileState): BlockHead {
  const name = nameOf(node);
  const form = BUILT_IN_FORMS.get(name);
  if (form) {
    const [subject, ...rest] = node.params;
    if (!subject || rest.length > 0) {
      throw new ExpressionError(`#${name} takes 1 argument, not ${node.params.length}`, positionOf(node));
    }
    const [base, includeZero] = ['base', 'includeZero'].map((option) => {
      const pair = node.hash?.pairs.find(({ key }) => key === option);
      return pair && compileArgument(pair.value, state);
    });
    return { form, subject: compileArgument(subject, state), base, includeZero };
  }
  if (!hasArguments(node)) return { form: 'section', subject: compileName(node, state) };
  const call = compileCall(node, state);
  if (!HELPERS.get(name)?.isCondition) {
    throw new ExpressionError(`${name} cannot open a block: write {{${call.source}}}`, positionOf(node));
  }
  // A block branches on the condition's boolean result, so the options yes= and no= are dropped.
  return { form: 'if', subject: { ...call, options: new Map() } };
}
