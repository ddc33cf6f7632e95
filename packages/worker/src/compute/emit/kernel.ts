// The ways to write a scalar kernel, from the fastest to the plainest.
import { PartwiseError } from '#planner/errors';
import type { NamesOf } from '#planner/functions/signature';
import type { Call, Cast, Expression, Operation } from '#planner/plan/expression';
import type { Value } from '#planner/types/value';
import { storageOf } from '../../columns/column.js';
import type { Emitter } from './emitter.js';
import { nullableCode, type Operand, orNull, present, spanOf, valueCode } from './operand.js';
import type { Sequence } from './sequence.js';

export interface Kernel {
  /** Writes the code for one row. The kernel decides whether and when each argument is evaluated. */
  emit(call: Call, g: Emitter): Operand;
  /** For an array or map that can hand its elements to a loop without being built. */
  sequence?(call: Call, g: Emitter): Sequence;
}

/** Where an emitter finds the code of calls and casts. */
export interface Kernels {
  kernelOf(call: Call): Kernel;
  emitCast(cast: Cast, g: Emitter): Operand;
}

/** A family's kernels: exactly one for each of its scalar functions. */
export type KernelsOf<Family> = Record<NamesOf<Family, 'scalar'>, Kernel>;

/** A function over `Value`s, with whatever narrower parameter types its signature guarantees. */
export type ValueFunction = (...args: never[]) => Value;

/**
 * A JavaScript expression over the arguments' values; NULL when any of them is. The code must not give null. It may
 * raise only through `g.raiseIf` or `g.mayRaise`.
 */
export const inline = (write: (args: string[], call: Call, g: Emitter) => string): Kernel => ({
  emit: (call, g) =>
    g.strict(call.args, call.type, (operands) =>
      present(
        g,
        call.type,
        write(
          operands.map((operand) => valueCode(g, operand)),
          call,
          g,
        ),
      ),
    ),
});

/**
 * As `boxed`, but each string or binary argument arrives as three, `bytes, start, end`, so that no JavaScript string
 * is made. The function must not keep or return those bytes.
 */
export const bytewise = (specialise: (call: Call, g: Emitter) => ValueFunction): Kernel => ({
  emit: (call, g) =>
    g.strict(call.args, call.type, (operands) => {
      const args = operands.flatMap((operand) => {
        if (storageOf(operand.type).layout !== 'bytes') return valueCode(g, operand);
        const { bytes, start, end } = spanOf(g, operand);
        return [bytes, start, end];
      });
      return invoke(g, call, specialise(call, g), args);
    }),
});

/**
 * A plain function over `Value`s, chosen once for each call; NULL when any argument is. Lambdas arrive as compiled
 * functions. It may return null or throw a `PartwiseError`, which in `try` mode becomes NULL. It is shared by all tasks
 * unless it takes `g.scope`.
 */
export const boxed = (specialise: (call: Call, g: Emitter) => ValueFunction): Kernel => ({
  emit: (call, g) =>
    g.strict(
      call.args.filter(({ kind }) => kind !== 'lambda'),
      call.type,
      (operands) => {
        const values = operands.map((operand) => valueCode(g, operand));
        const args = call.args.map((argument) =>
          argument.kind === 'lambda' ? g.closure(argument) : String(values.shift()),
        );
        return invoke(g, call, specialise(call, g), args);
      },
    ),
});

/**
 * As `boxed`, but the function is also called with NULL arguments, except those at the positions in `strict`. They are
 * evaluated first, so that a NULL there spares the others their errors.
 */
export const boxedWithNulls = (
  specialise: (call: Call, g: Emitter) => ValueFunction,
  strict: readonly number[] = [],
): Kernel => ({
  emit(call, g) {
    const run = (known: readonly Operand[]) => {
      const codeOf = (argument: Expression, i: number) =>
        argument.kind === 'lambda'
          ? g.closure(argument)
          : nullableCode(g, known[strict.indexOf(i)] ?? g.evaluate(argument));
      return invoke(g, call, specialise(call, g), call.args.map(codeOf));
    };
    const first = strict.map((i) => call.args[i]);
    return first.length > 0 ? g.strict(first, call.type, run) : run([]);
  },
});

/** Calls a function from generated code, in the mode and for the type of a call or a cast. */
export function invoke(g: Emitter, { mode, type }: Operation, run: ValueFunction, args: readonly string[]): Operand {
  const code = `${g.constant(mode === 'try' ? nullOnError(run) : run)}(${args.join(', ')})`;
  return orNull(g, type, mode === 'try' ? code : g.mayRaise(code));
}

const nullOnError =
  (run: ValueFunction): ValueFunction =>
  (...args) => {
    try {
      return run(...args);
    } catch (error) {
      if (error instanceof PartwiseError) return null;
      throw error;
    }
  };
