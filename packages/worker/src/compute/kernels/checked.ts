// Building blocks for inline code that can fail.
import type { Operation } from '#planner/plan/expression';
import type { DataType } from '#planner/types/data-type';
import type { Emitter } from '../emit/emitter.js';
import { type Operand, present } from '../emit/operand.js';

export type Outcome = Pick<Operation, 'mode' | 'type'>;

export const MAX_SAFE = Number.MAX_SAFE_INTEGER;

/** The width of the types that are stored as one small integer. */
export const bitsOf = ({ kind }: DataType) => (kind === 'tinyint' ? 8 : kind === 'smallint' ? 16 : 32);

/** Code that keeps the low bits of a safe integer, as a narrowing cast in Java does. */
export function wrapCode(code: string, type: DataType): string {
  const spare = 32 - bitsOf(type);
  return spare === 0 ? `((${code}) | 0)` : `((${code}) << ${spare} >> ${spare})`;
}

/** The value of `code`, unless `failed`: then `error` (which is code) is raised in ANSI mode, and otherwise it is NULL. */
export function unless(g: Emitter, { mode, type }: Outcome, failed: string, error: string, code: string): Operand {
  if (mode === 'ansi') {
    g.raiseIf(failed, error);
    return present(g, type, code);
  }
  const isNull = g.define(failed);
  return { type, isNull, form: 'value', code: g.define(`${isNull} ? 0 : ${code}`) };
}

/**
 * An operation on `Long`s, done in doubles while they are exact. `fast` is its code for numbers, and is trusted up to
 * `limit`. Otherwise `exact` is called, which gives null for a failure that does not raise.
 */
export function inDoubles(
  g: Emitter,
  { mode, type }: Outcome,
  args: readonly string[],
  fast: string,
  exact: (...args: never[]) => unknown,
  limit = MAX_SAFE,
): Operand {
  const numbers = args.map((argument) => `typeof ${argument} === 'number'`).join(' && ');
  const result = g.variable(`${numbers} ? ${fast} : NaN`);
  const isNull = mode === 'ansi' ? 'false' : g.variable('false');
  g.block(`if (!(Math.abs(${result}) <= ${limit}))`, () => {
    const code = `${g.constant(exact)}(${args.join(', ')})`;
    if (mode === 'ansi') return g.line(`${result} = ${g.mayRaise(code)};`);
    const value = g.define(code);
    g.line(`if (${value} === null) ${isNull} = true; else ${result} = ${value};`);
  });
  return { type, isNull, form: 'value', code: result };
}

/** Raises in ANSI mode, and otherwise gives null without the cost of making an error. */
export function fail({ mode }: Pick<Operation, 'mode'>, error: () => Error): null {
  if (mode === 'ansi') throw error();
  return null;
}
