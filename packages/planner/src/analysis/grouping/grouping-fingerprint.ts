import type { Call, Expression } from '../../plan/expression.js';
import { fingerprint, mapChildren } from '../../plan/walk-expression.js';
import { sameType } from '../../types/data-type.js';

const ASSOCIATIVE = new Set(['+', '*', 'and', 'or', '&', '|', '^']);
const SYMMETRIC = new Set(['=', '<=>', 'greatest', 'least']);
const MIRRORED: Readonly<Record<string, string>> = { '>': '<', '>=': '<=' };

/** Equal for `a + b + 1` and `1 + b + a`, either of which may stand for the other as a key. */
export const groupingFingerprint = (expression: Expression) => fingerprint(normalise(expression));

function normalise(node: Expression): Expression {
  if (node.kind !== 'call') return mapChildren(node, normalise);
  if (Object.hasOwn(MIRRORED, node.name))
    return { ...node, name: MIRRORED[node.name], args: node.args.map(normalise).reverse() };
  if (!ASSOCIATIVE.has(node.name) && !SYMMETRIC.has(node.name)) return mapChildren(node, normalise);
  const operands = (ASSOCIATIVE.has(node.name) ? operandsOf(node) : node.args).map(normalise);
  const printed = operands.map((operand) => ({ operand, print: fingerprint(operand) }));
  return { ...node, args: printed.sort((a, b) => (a.print < b.print ? -1 : 1)).map(({ operand }) => operand) };
}

const operandsOf = (call: Call): Expression[] =>
  call.args.flatMap((each) =>
    each.kind === 'call' && each.name === call.name && each.mode === call.mode && sameType(each.type, call.type)
      ? operandsOf(each)
      : [each],
  );
