import type { Attribute, Expression, Variable } from '#planner/plan/expression';
import { someNode, substitute } from '#planner/plan/walk-expression';
import { type DataType, INT } from '#planner/types/data-type';
import type { Column, ListColumn, StructColumn } from '../../columns/column.js';
import { heapBytes } from '../../memory/arena.js';
import { bitmapBytes, type ElementFrame, type Source } from './frame.js';
import { giveUp } from './lanes.js';
import { elementFrame, indexColumn } from './list-loops.js';
import type { NullGuesses } from './null-guesses.js';

let lastId = 0;

/** Its id is negative, so that it is none of the plan's. */
export const standIn = <Kind extends 'column' | 'variable'>(kind: Kind, type: DataType) => ({
  kind,
  id: --lastId,
  name: '',
  type,
  nullable: true,
});

/** What a `Frame` will hold, while loops over it are compiled: the rows' columns, or the elements of a list. */
export class Domain {
  private readonly sources = new Map<number, Source<Column>>();

  constructor(
    inputs: readonly (Attribute | Variable)[],
    readonly nulls: NullGuesses,
    readonly parent?: Domain,
  ) {
    for (const [i, { id }] of inputs.entries()) this.sources.set(id, (frame) => frame.columns[i]);
  }

  /** Whether the expression differs from lane to lane here, and not only from one of the parent's lanes to the next. */
  varies(expression: Expression): boolean {
    return someNode(expression, (node) => 'id' in node && this.sources.has(node.id));
  }

  /** The column that holds an input or a field of one, with nothing to compute. */
  stored(expression: Expression): Source<Column> | undefined {
    if ('id' in expression) return this.sources.get(expression.id);
    const struct = expression.kind === 'field' && this.stored(expression.child);
    if (!struct) return undefined;
    return (frame) => {
      const { validity, children, length } = frame.get(struct) as StructColumn;
      const child = children[expression.ordinal];
      if (validity === null) return child;
      if (child.validity === null) return { ...child, validity };
      const both = heapBytes(frame.scratch.take(bitmapBytes(length)), (length + 7) >> 3);
      for (let i = 0; i < both.length; i++) both[i] = validity[i] & child.validity[i];
      return { ...child, validity: both };
    };
  }

  /** The domain of a stored list's elements, with variables for the element and its index. */
  elementsOf(expression: Expression): Chain {
    const list = this.stored(expression) as Source<ListColumn> | undefined;
    if (!list || expression.type.kind !== 'array') return giveUp();
    const [element, index] = [standIn('variable', expression.type.element), standIn('variable', INT)];
    const domain = new Domain([element], this.nulls, this);
    domain.sources.set(index.id, (frame) => indexColumn(frame as ElementFrame));
    return { list, frame: (parent) => elementFrame(parent, parent.get(list)), domain, element, index, steps: [] };
  }
}

/** A stored list under any number of `transform`s and `filter`s, which one loop over its elements computes. */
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

export function chainOf(expression: Expression, domain: Domain): Chain {
  if (expression.kind !== 'call' || (expression.name !== 'transform' && expression.name !== 'filter'))
    return domain.elementsOf(expression);
  const chain = chainOf(expression.args[0], domain);
  const body = inline(expression.args[1], chain.element, chain.index);
  const steps = [...chain.steps, { kind: expression.name, body } as const];
  return expression.name === 'transform' ? { ...chain, steps, element: body } : { ...chain, steps, index: undefined };
}

/** Inlining copies an argument for each use, so nested lambdas could double in size at each level. */
const MAX_NODES = 500;

/** A lambda's body with the arguments in place of its parameters. */
export function inline(lambda: Expression, ...args: (Expression | undefined)[]): Expression {
  if (lambda.kind !== 'lambda') return giveUp();
  const body = substitute(lambda.body, (node) => {
    const position = node.kind === 'variable' ? lambda.parameters.findIndex(({ id }) => id === node.id) : -1;
    return position < 0 ? undefined : (args[position] ?? giveUp());
  });
  let nodes = 0;
  return someNode(body, () => ++nodes > MAX_NODES) ? giveUp() : body;
}
