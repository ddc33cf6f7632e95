// What the parts of an expression depend on, and which of them compute the same thing.
import type { Expression } from './expression.js';
import { childrenOf, fingerprint } from './walk-expression.js';

export interface Inputs {
  /** Of the columns, and of the variables that no lambda inside binds. */
  readonly ids: readonly number[];
  readonly isVolatile: boolean;
  /** The number of nodes. */
  readonly size: number;
}

const OF_LITERAL: Inputs = { ids: [], isVolatile: false, size: 1 };
const known = new WeakMap<Expression, Inputs>();

/** Remembered, so that asking at every node of a tree takes one walk. */
export function inputsOfExpression(expression: Expression): Inputs {
  if ('id' in expression) return { ids: [expression.id], isVolatile: false, size: 1 };
  if (expression.kind === 'literal') return OF_LITERAL;
  let inputs = known.get(expression);
  if (inputs) return inputs;
  const ids = new Set<number>();
  let isVolatile = expression.kind === 'call' && expression.volatile === true;
  let size = 1;
  for (const child of childrenOf(expression)) {
    const below = inputsOfExpression(child);
    for (const id of below.ids) ids.add(id);
    isVolatile ||= below.isVolatile;
    size += below.size;
  }
  if (expression.kind === 'lambda') for (const { id } of expression.parameters) ids.delete(id);
  inputs = { ids: [...ids], isVolatile, size };
  known.set(expression, inputs);
  return inputs;
}

/** The fingerprints of the calls and casts that occur more than once, but for those that only repeat with their parent. */
export function findRepeats(roots: readonly Expression[]): Map<Expression, string> {
  // Most nodes are told apart by their outline, which spares them a fingerprint.
  const outlines = new Map<string, Expression[]>();
  const occurrences = new Map<string, Expression[]>();
  const isFirst = (node: Expression) => {
    const key = fingerprint(node);
    const earlier = occurrences.get(key);
    if (earlier) earlier.push(node);
    else occurrences.set(key, [node]);
    return !earlier;
  };
  const visit = (node: Expression) => {
    const { ids, isVolatile, size } = inputsOfExpression(node);
    if ((node.kind === 'call' || node.kind === 'cast') && !isVolatile) {
      const outline = `${node.kind === 'call' ? node.name : ''} ${size} ${ids}`;
      const unprinted = outlines.get(outline);
      outlines.set(outline, unprinted ? [] : [node]);
      unprinted?.forEach(isFirst);
      if (unprinted && !isFirst(node)) return;
    }
    childrenOf(node).forEach(visit);
  };
  roots.forEach(visit);
  const repeats = new Map<Expression, string>();
  for (const [key, nodes] of occurrences) if (nodes.length > 1) for (const node of nodes) repeats.set(node, key);
  return repeats;
}
