import type { Origin } from '../errors.js';
import type { DataType, Field } from '../types/data-type.js';
import type { Value } from '../types/value.js';

/** What a failing operation does: raise (`ansi`), behave as Spark 3 did (`legacy`), or give NULL (`try`). */
export type EvalMode = 'ansi' | 'legacy' | 'try';

interface Typed {
  readonly type: DataType;
  readonly nullable: boolean;
}

export interface Literal extends Typed {
  readonly kind: 'literal';
  readonly value: Value;
}

/** A column of a plan's output, and the expression that reads it. The `id` is its identity; the name is for people. */
export interface Attribute extends Field {
  readonly kind: 'column';
  readonly id: number;
}

/** A lambda's parameter. */
export interface Variable extends Field {
  readonly kind: 'variable';
  readonly id: number;
}

/** Typed as its body is. Only ever an argument of a call. */
export interface Lambda extends Typed {
  readonly kind: 'lambda';
  readonly parameters: readonly Variable[];
  readonly body: Expression;
}

export interface GetField extends Typed {
  readonly kind: 'field';
  readonly child: Expression;
  readonly ordinal: number;
}

/** What an operation captured from the settings and the query. */
export interface Operation extends Typed {
  readonly mode: EvalMode;
  readonly timeZone: string;
  readonly origin?: Origin;
}

export interface Cast extends Operation {
  readonly kind: 'cast';
  readonly child: Expression;
}

/** Every operator and function. The arguments have the types that its kernel expects. */
export interface Call extends Operation {
  readonly kind: 'call';
  /** The function's key in the registry, which is also its kernel's. */
  readonly name: string;
  readonly args: readonly Expression[];
  /** Plain data that the signature worked out for its kernel. */
  readonly options?: unknown;
  /** Set when equal arguments may give different results, so that the call must not be folded, moved or repeated. */
  readonly volatile?: boolean;
  /** As its signature declares. */
  readonly unbounded?: boolean;
}

/** A resolved, typed, row-local expression. Aggregates, windows, generators and subqueries are plan nodes. */
export type Expression = Literal | Attribute | Variable | Lambda | GetField | Cast | Call;

export interface SortKey {
  readonly expression: Expression;
  readonly descending: boolean;
  readonly nullsFirst: boolean;
}

let lastId = 0;

export const newAttribute = ({ name, type, nullable, declaredType }: Field): Attribute => ({
  kind: 'column',
  id: ++lastId,
  name,
  type,
  nullable,
  ...(declaredType && { declaredType }),
});

export const newVariable = ({ name, type, nullable }: Field): Variable => ({
  kind: 'variable',
  id: ++lastId,
  name,
  type,
  nullable,
});

export const literal = (value: Value, type: DataType): Literal => ({
  kind: 'literal',
  value,
  type,
  nullable: value === null,
});

export const lambda = (parameters: readonly Variable[], body: Expression): Lambda => ({
  kind: 'lambda',
  parameters,
  body,
  type: body.type,
  nullable: body.nullable,
});

export function getField(child: Expression, ordinal: number): GetField {
  if (child.type.kind !== 'struct') throw new TypeError(`A ${child.type.kind} has no fields`);
  const { type, nullable } = child.type.fields[ordinal];
  return { kind: 'field', child, ordinal, type, nullable: nullable || child.nullable };
}
