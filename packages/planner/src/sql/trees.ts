import type { Origin } from '../errors.js';
import { MAX_TREE_DEPTH, MAX_TREE_NODES, tooComplex } from '../limits.js';
import type { UnresolvedCall, UnresolvedExpression } from '../plan/unresolved-expression.js';

export const call = (name: string, args: readonly UnresolvedExpression[], origin: Origin): UnresolvedCall => ({
  kind: 'call',
  name,
  args,
  origin,
});

/** The values of `(a, b)`, or the one value of anything else. */
export const rowValues = (row: UnresolvedExpression): readonly UnresolvedExpression[] =>
  row.kind === 'call' && row.name === 'struct'
    ? row.args.map((arg) => (arg.kind === 'alias' ? arg.child : arg))
    : [row];

/** Joins the operands of an associative operator in their order, into a tree of logarithmic depth. */
export function balance<Node>(operands: readonly Node[], join: (left: Node, right: Node) => Node): Node {
  if (operands.length === 1) return operands[0];
  const middle = Math.ceil(operands.length / 2);
  return join(balance(operands.slice(0, middle), join), balance(operands.slice(middle), join));
}

/** The origin from the start of one node to the end of another. */
export const spanning = (left: { origin?: Origin }, right: { origin?: Origin }): Origin | undefined =>
  left.origin && right.origin && { ...left.origin, end: right.origin.end };

export const connect = (name: 'and' | 'or', operands: readonly UnresolvedExpression[]) =>
  balance<UnresolvedExpression>(operands, (left, right) => ({
    kind: 'call',
    name,
    args: [left, right],
    origin: spanning(left, right),
  }));

/**
 * Refuses a tree that recursive passes could not walk. Flat text can make one: `a + b + ...` is as deep as it is
 * long, and `CASE x WHEN ...` repeats `x` for each branch.
 */
export function checkSize<Tree extends object>(tree: Tree): Tree {
  const pending: { node: object; depth: number; origin?: Origin }[] = [{ node: tree, depth: 0 }];
  let count = 0;
  for (let item = pending.pop(); item; item = pending.pop()) {
    const node: { kind?: string; origin?: Origin } = item.node;
    const origin = node.origin ?? item.origin;
    const depth = node.kind ? item.depth + 1 : item.depth;
    if (depth > MAX_TREE_DEPTH) {
      throw tooComplex(
        `The query chains or nests more than ${MAX_TREE_DEPTH} operations. Group a long chain in parentheses.`,
        origin,
      );
    }
    if (node.kind && ++count > MAX_TREE_NODES) {
      throw tooComplex(`The query has more than ${MAX_TREE_NODES} parts.`, origin);
    }
    if (node.kind === 'literal') continue;
    for (const child of Object.values<unknown>(node)) {
      if (typeof child === 'object' && child && child !== node.origin) pending.push({ node: child, depth, origin });
    }
  }
  return tree;
}
