import type { Origin, PartwiseError } from '../errors.js';
import type { Call, EvalMode, Expression, Lambda, SortKey } from '../plan/expression.js';
import type { AggregateCall } from '../plan/logical-plan.js';
import type { Settings } from '../settings.js';
import type { TypeClass } from '../types/coercion.js';
import type { DataType, Field } from '../types/data-type.js';
import type { Value } from '../types/value.js';

/** What a parameter takes. Of several choices, one that fits as it is wins, else the first that a cast reaches. */
export type Accepts = DataType | TypeClass | readonly (DataType | TypeClass)[];

export interface LambdaParameter {
  /** The lambda's parameters, given the arguments before it. */
  readonly lambda: (args: readonly Expression[], site: CallSite) => readonly Omit<Field, 'name'>[];
  /** How many of them a lambda must declare, when the rest are optional. */
  readonly required?: number;
  readonly returns?: Accepts;
}

/**
 * Parameters by name, in order. As in TypeScript, `'name?'` is optional and `'...name'` takes any number of
 * arguments.
 */
export type Parameters = Readonly<Record<string, Accepts | LambdaParameter>>;

/** A lambda whose body can be resolved only once its function has said what the parameters' types are. */
export interface UnboundLambda {
  readonly kind: 'unboundLambda';
  readonly parameterCount: number;
  bind(parameters: readonly Omit<Field, 'name'>[]): Lambda;
}

export type Argument = Expression | UnboundLambda;

/** What resolving any call needs. */
export interface CallContext {
  readonly settings: Settings;
  /** The query's start, in microseconds: every `now()` in it agrees. */
  readonly now: number;
  /** Runs a constant expression through the kernels, which the planner does not have. */
  evaluate(constant: Expression): Value;
}

/** One call being resolved, with the means to build and check expressions in its name. */
export interface CallSite extends CallContext {
  /** As the query spelled it, which may be an alias. */
  readonly name: string;
  readonly origin?: Origin;
  readonly mode: EvalMode;
  /** The name that each argument would have as a column, where it has one of its own. */
  readonly argumentNames: readonly (string | undefined)[];
  readonly distinct?: boolean;
  /** IGNORE NULLS, and WITHIN GROUP, for the functions that declare them in `clauses`. */
  readonly ignoreNulls?: boolean;
  readonly withinGroup?: readonly SortKey[];
  /** Resolves a call of another function. */
  call(name: string, ...args: Argument[]): Expression;
  cast(expression: Expression, type: DataType): Expression;
  /** Casts the expressions to their common type, or fails as Spark does when they have none. */
  unify(expressions: readonly Expression[]): Expression[];
  /** The value of an argument that must be constant. */
  constant(expression: Expression, parameter: string): Value;
  /** The same site in another mode: `site.inMode('try').call('+', a, b)`. */
  inMode(mode: EvalMode): CallSite;
  /** A `DATATYPE_MISMATCH` error of this subclass. */
  mismatch(subclass: string, reason: string): PartwiseError;
}

type FromCall<Result> = (args: readonly Expression[], site: CallSite) => Result;

interface Described {
  readonly aliases?: readonly string[];
  /** One sentence for the function reference. A function without one is internal: queries cannot name it. */
  readonly doc?: string;
  /** An expression (or a whole query) and its result cast to a string. The tests run it. */
  readonly example?: readonly [sql: string, result: string];
  readonly parameters: Parameters;
  /** Coercion and checks across arguments, after each has met its own parameter. It may add defaults. */
  readonly coerce?: FromCall<readonly Expression[]>;
  readonly clauses?: readonly ('ignoreNulls' | 'withinGroup')[];
}

/** A function with a kernel of the same name. */
export interface Implemented<Role> extends Described {
  readonly role: Role;
  readonly returns: DataType | FromCall<DataType>;
  /** By default a scalar function is nullable when an argument is, and any other function always. */
  readonly nullable?: boolean | FromCall<boolean>;
  /** Hands some calls to other functions, before `coerce`: `date + int` is `date_add`. */
  readonly redirect?: FromCall<Expression | undefined>;
  /** Becomes the call's `options`. */
  readonly options?: FromCall<unknown>;
  readonly volatile?: boolean;
  /** Small arguments may keep it busy for long, so it runs only where a time-out or a cancel can stop it. */
  readonly unbounded?: boolean;
}

/**
 * A function stated in terms of others, with no kernel. A lowered aggregate may return scalar calls around aggregate
 * calls; DISTINCT, FILTER and OVER then apply to each of those.
 */
export interface Lowered extends Described {
  readonly role: 'lowered';
  readonly to: 'scalar' | 'aggregate' | 'window';
  readonly lower: FromCall<Expression>;
}

/** What a generator explodes, and how: see the `Generate` plan node. */
export interface Generation {
  readonly collection: Expression;
  readonly position: boolean;
  readonly spread: boolean;
  readonly outer: boolean;
  /** The default names of the generated columns. */
  readonly names: readonly string[];
}

export interface Generator extends Described {
  readonly role: 'generator';
  readonly generate: FromCall<Generation>;
}

export interface AggregateTraits {
  /** The type of its partial state, where that is not the result's. */
  readonly state?: (call: Call) => DataType;
  /**
   * DISTINCT is `ignored` where it cannot change the result, and left to the `kernel` where the order of the rows
   * counts. Otherwise the plan removes the duplicates first.
   */
  readonly distinct?: 'ignored' | 'kernel';
  /** The result depends on the order of the rows, by more than rounding. */
  readonly seesOrder?: boolean;
  /** For one that sees order: the same aggregate as if its rows came sorted by the keys, and ties as they come. */
  readonly inOrderOf?: (aggregate: AggregateCall, keys: readonly Expression[], site: CallSite) => AggregateCall;
  /** Its one argument is a condition, and it makes no difference between NULL and false. */
  readonly nullIsFalse?: boolean;
  /** Its result without any rows, where that is neither NULL, 0 nor an empty array. */
  readonly ofNoRows?: (call: Call) => Value;
}

export type AggregateSignature = Implemented<'aggregate'> & AggregateTraits;

export type Signature = Implemented<'scalar' | 'window'> | AggregateSignature | Lowered | Generator;

/** The functions of a family that need a kernel of this role. Kernel tables are typed by it, so none can be missing. */
export type NamesOf<F, Role> = { [Name in keyof F]: F[Name] extends { role: Role } ? Name : never }[keyof F];

type Spec = Omit<Implemented<never>, 'role'>;

export const scalar = (spec: Spec): Implemented<'scalar'> => ({ role: 'scalar', ...spec });
export const aggregate = (spec: Spec & AggregateTraits): AggregateSignature => ({ role: 'aggregate', ...spec });
export const windowFunction = (spec: Spec): Implemented<'window'> => ({ role: 'window', ...spec });
export const generator = (spec: Omit<Generator, 'role'>): Generator => ({ role: 'generator', ...spec });
export const lowered = (spec: Omit<Lowered, 'role' | 'to'> & Partial<Pick<Lowered, 'to'>>): Lowered => ({
  role: 'lowered',
  to: 'scalar',
  ...spec,
});
