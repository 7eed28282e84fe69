import { resolveReference } from '../insertion';
import { joinDottedName } from '../reads';
import type { Fields, Formula, Scopes } from '../types';
import { ownValue, withPosition } from '../values';
import type { FormulaFunction } from './functions';
import { asNumber, asString, isNumber, isTrue, toResult } from './operands';
import { type FormulaNode, fixedName, parseFormula } from './parse';

export function compileFormula(source: string): Formula {
  const { tree, reads: log } = parseFormula(source);
  return {
    source,
    reads: log.reads,
    paths: log.paths,
    evaluate: (fields, scopes) =>
      toResult(evaluate(tree, source, fields, { ...scopes, payload: scopes?.payload ?? fields })),
  };
}

/** `payload` is the fields, unless `scopes` has its own. */
export function evaluateFormula(formula: string, fields: Fields = {}, scopes?: Scopes): unknown {
  return compileFormula(formula).evaluate(fields, scopes);
}

/** Numbers stay decimal in here; `toResult` turns them into plain ones. */
function evaluate(node: FormulaNode, source: string, fields: Fields, scopes: Scopes): unknown {
  const valueAt = (child: FormulaNode): unknown => evaluate(child, source, fields, scopes);

  switch (node.kind) {
    case 'literal':
      return node.value;
    case 'field':
      return ownValue(fields, node.name);
    case 'reference':
      return resolveReference(node.reference, source, scopes);
    case 'lookup': {
      const dotted = dottedField(node.target, node.keys[0], fields);
      return node.keys
        .slice(dotted ? 1 : 0)
        .reduce(
          (container, key) => withPosition(source, key.start, () => member(container, valueAt(key))),
          dotted ? ownValue(fields, dotted) : valueAt(node.target),
        );
    }
    case 'sign':
      return withPosition(source, node.start, () =>
        node.isNegative ? asNumber(valueAt(node.operand), '-').negated() : asNumber(valueAt(node.operand), '+'),
      );
    case 'chain':
      return node.links.reduce(
        (left, { operator, operand, start }) =>
          withPosition(source, start, () => operator(left, () => valueAt(operand))),
        valueAt(node.first),
      );
    case 'call':
      return withPosition(source, node.start, () => call(node.callee, node.args, valueAt));
    case 'branch':
      return valueAt(node.cases.find(({ condition }) => isTrue(valueAt(condition)))?.result ?? node.otherwise);
  }
}

/** The field `A.B`, if there is one and the lookup begins with that name. */
function dottedField(target: FormulaNode, key: FormulaNode | undefined, fields: Fields): string | undefined {
  const name = fixedName(key);
  if (target.kind !== 'field' || name === undefined) return undefined;
  const path = joinDottedName(fields, [target.name, name]);
  return path.length === 1 ? path[0] : undefined;
}

function member(container: unknown, key: unknown): unknown {
  return isNumber(container) ? undefined : ownValue(container, asString(key, 'A lookup'));
}

function call(callee: FormulaFunction, args: FormulaNode[], valueAt: (node: FormulaNode) => unknown): unknown {
  const values: unknown[] = [];
  for (const arg of args) {
    values.push(valueAt(arg));
    if (callee.stopsAt?.(values.at(-1))) break;
  }
  return callee.apply(values, callee.name);
}
