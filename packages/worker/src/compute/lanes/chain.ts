// A lambda over elements is an expression over the list's child column. A chain of lambdas is one loop over it.
import { type Call, type Expression, getField } from '#planner/plan/expression';
import { inputsOfExpression } from '#planner/plan/subexpressions';
import { transformUp } from '#planner/plan/walk-expression';
import { type DataType, INT } from '#planner/types/data-type';
import type { ListColumn } from '../../columns/column.js';
import { elementType } from '../emit/sequence.js';
import { buildList } from './column-kernels.js';
import { Domain, standIn } from './domain.js';
import type { ElementFrame, Source } from './frame.js';
import type { LaneCompiler } from './lane-compiler.js';
import { giveUp, hasShape } from './lanes.js';
import { elementFrame, indexColumn } from './list-loops.js';
import { pairsOf } from './pair-lists.js';

/** A list column under any number of `transform`s and `filter`s. */
export interface Chain {
  readonly list: Source<ListColumn>;
  readonly frame: Source<ElementFrame>;
  readonly domain: Domain;
  /** What comes out of the last step. */
  readonly element: Expression;
  /** Gone once a filter has renumbered the elements. */
  readonly index?: Expression;
  /** Each is evaluated whether or not a later one reads it, since it may raise. */
  readonly steps: readonly { readonly kind: 'transform' | 'filter'; readonly body: Expression }[];
}

export const withFilter = (chain: Chain, body: Expression): Chain => ({
  ...chain,
  steps: [...chain.steps, { kind: 'filter', body }],
  index: undefined,
});

const withTransform = (chain: Chain, body: Expression): Chain => ({
  ...chain,
  steps: [...chain.steps, { kind: 'transform', body }],
  element: body,
});

export const sidesOf = ({ element }: Chain) => [getField(element, 0), getField(element, 1)];

/** The functions that are a step of a chain. Each gives the chain that ends with it. */
export const STEPS: Record<string, (compiler: LaneCompiler, call: Call) => Chain> = {
  map_entries: (compiler, { args: [map] }) => chainOf(compiler, map),
  filter(compiler, { args: [array, predicate] }) {
    const chain = sourceFor(compiler, array, predicate);
    return withFilter(chain, inline(predicate, chain.element, chain.index));
  },
  map_filter(compiler, { args: [map, predicate] }) {
    const chain = chainOf(compiler, map);
    return withFilter(chain, inline(predicate, ...sidesOf(chain)));
  },
  transform(compiler, { args: [array, lambda] }) {
    const chain = sourceFor(compiler, array, lambda);
    return withTransform(chain, inline(lambda, chain.element, chain.index));
  },
  zip_with(compiler, { args: [left, right, lambda] }) {
    const { type, list } = pairsOf(compiler, left, right);
    const chain = elementsOf(compiler.domain, type, list);
    return withTransform(chain, inline(lambda, ...sidesOf(chain)));
  },
};

/** Elements that lanes cannot hold end a chain: they are written to a column, over which the next one starts. */
export function chainOf(compiler: LaneCompiler, list: Expression): Chain {
  if (list.kind !== 'call' || !Object.hasOwn(STEPS, list.name)) return builtChainOf(compiler, list);
  const chain = STEPS[list.name](compiler, list);
  const isFused = hasShape(chain.element.type) || chain.domain.stored(chain.element);
  return isFused ? chain : elementsOf(compiler.domain, list.type, buildList(chain, list.type));
}

/** A chain of no steps. */
export const builtChainOf = (compiler: LaneCompiler, list: Expression) =>
  elementsOf(compiler.domain, list.type, compiler.list(list));

/** A lambda that takes the index needs the elements numbered anew after a filter. */
function sourceFor(compiler: LaneCompiler, array: Expression, lambda: Expression): Chain {
  const chain = chainOf(compiler, array);
  const isNumbered = chain.index || (lambda.kind === 'lambda' && lambda.parameters.length === 1);
  return isNumbered ? chain : elementsOf(compiler.domain, array.type, buildList(chain, array.type));
}

function elementsOf(parent: Domain, type: DataType, list: Source<ListColumn>): Chain {
  const element = standIn('variable', elementType(type));
  const domain = new Domain([element], parent.compilation, { domain: parent, list });
  const index = domain.define(INT, (frame) => indexColumn(frame as ElementFrame));
  return { list, frame: (rows) => elementFrame(rows, rows.get(list)), domain, element, index, steps: [] };
}

/** Inlining copies an argument for each use, so nested lambdas could double in size at each level. */
const MAX_NODES = 500;

/** A lambda's body with the arguments in place of its parameters. A struct among them must not be able to raise. */
export function inline(lambda: Expression, ...args: (Expression | undefined)[]): Expression {
  if (lambda.kind !== 'lambda') return giveUp();
  const body = transformUp(lambda.body, (node) => {
    if (
      node.kind === 'field' &&
      node.child.kind === 'call' &&
      args.includes(node.child) &&
      node.child.name === 'struct'
    )
      return node.child.args[node.ordinal];
    const position = node.kind === 'variable' ? lambda.parameters.findIndex(({ id }) => id === node.id) : -1;
    return position < 0 ? node : (args[position] ?? giveUp());
  });
  return inputsOfExpression(body).size > MAX_NODES ? giveUp() : body;
}
