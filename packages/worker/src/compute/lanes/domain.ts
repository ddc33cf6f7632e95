import type { Attribute, Expression, Variable } from '#planner/plan/expression';
import { inputsOfExpression } from '#planner/plan/subexpressions';
import type { DataType } from '#planner/types/data-type';
import type { Column, ListColumn, StructColumn } from '../../columns/column.js';
import type { Frame, Source } from './frame.js';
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

/** What the loops of one expression share while they are written. */
export interface Compilation {
  readonly nulls: NullGuesses;
  /** How many parts so far run in JavaScript. Those must not run for lanes that a condition has ruled out. */
  scriptParts: number;
}

/** What a `Frame` will hold, while loops over it are compiled: the rows' columns, or the elements of a list. */
export class Domain {
  private readonly sources = new Map<number, Source<Column>>();

  constructor(
    readonly inputs: readonly (Attribute | Variable)[],
    readonly compilation: Compilation,
    /** For elements, the domain of their list, and the list there. */
    readonly parent?: { readonly domain: Domain; readonly list: Source<ListColumn> },
  ) {
    for (const [i, { id }] of inputs.entries()) this.sources.set(id, (frame) => frame.columns[i]);
  }

  /** A variable for a column that is computed from the frame. */
  define(type: DataType, column: Source<Column>): Variable {
    const variable = standIn('variable', type);
    this.sources.set(variable.id, column);
    return variable;
  }

  /** Whether the expression differs from lane to lane here, and not only from one of the parent's lanes to the next. */
  varies(expression: Expression): boolean {
    return inputsOfExpression(expression).ids.some((id) => this.sources.has(id));
  }

  /** Whether this domain and those around it have all that the expression reads. */
  covers(expression: Expression): boolean {
    return inputsOfExpression(expression).ids.every((id) => this.has(id));
  }

  /** The column that holds an input or a field of one, with nothing to compute. */
  stored(expression: Expression): Source<Column> | undefined {
    if ('id' in expression) return this.sources.get(expression.id);
    const struct = expression.kind === 'field' && this.stored(expression.child);
    return struct ? (frame) => fieldColumn(frame, frame.get(struct) as StructColumn, expression.ordinal) : undefined;
  }

  private has(id: number): boolean {
    return this.sources.has(id) || this.parent?.domain.has(id) === true;
  }
}

/** A field that is NULL wherever its struct is. One that is so already keeps its encoding. */
function fieldColumn({ scratch }: Frame, { validity, children, length }: StructColumn, ordinal: number): Column {
  const child = children[ordinal];
  if (validity === null) return child;
  const own = child.validity;
  if (own === null) return { ...child, validity };
  const both = scratch().reserve((length + 7) >> 3);
  let lost = 0;
  for (let i = 0; i < both.length; i++) {
    both[i] = validity[i] & own[i];
    lost |= both[i] ^ own[i];
  }
  return lost === 0 ? child : { ...child, validity: both };
}
