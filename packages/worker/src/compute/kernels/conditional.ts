import { PartwiseError } from '#planner/errors';
import type { conditionalFunctions } from '#planner/functions/conditional';
import type { Call, Expression } from '#planner/plan/expression';
import { fingerprint, isVolatile } from '#planner/plan/walk-expression';
import type { Value } from '#planner/types/value';
import { valueKey } from '../../keys/compare-values.js';
import { not } from '../emit/code-writer.js';
import type { Emitter } from '../emit/emitter.js';
import { boxedWithNulls, type KernelsOf } from '../emit/kernel.js';
import { type Operand, orNull, valueCode } from '../emit/operand.js';
import { Outcome } from '../emit/outcome.js';

/** Emits `body` for the rows where a boolean operand is true. */
export function whenTrue(g: Emitter, condition: Operand, body: () => void): void {
  g.when(not(condition.isNull), () => g.when(valueCode(g, condition), body));
}

/** From this many branches on, a mapping of constants is looked up: V8 does not optimise a very long function. */
const LOOKUP_THRESHOLD = 32;

/** The run of branches `WHEN key = constant THEN constant` from `first` on, with one key, if it is long enough. */
function lookupAt(args: readonly Expression[], first: number) {
  if (args.length - first < 2 * LOOKUP_THRESHOLD) return undefined;
  const results = new Map<unknown, Value>();
  let key: Expression | undefined;
  let end = first;
  for (; end + 1 < args.length; end += 2) {
    const [condition, result] = [args[end], args[end + 1]];
    if (condition.kind !== 'call' || condition.name !== '=' || result.kind !== 'literal') break;
    const [tested, constant] = condition.args;
    key ??= tested;
    if (constant.kind !== 'literal' || isVolatile(tested) || fingerprint(tested) !== fingerprint(key)) break;
    if (!results.has(valueKey(constant.value))) results.set(valueKey(constant.value), result.value);
  }
  return key && end - first >= 2 * LOOKUP_THRESHOLD ? { key, results, last: end - 2 } : undefined;
}

function emitWhen({ args, type }: Call, g: Emitter): Operand {
  const outcome = new Outcome(g, type);
  g.section((leave) => {
    for (let i = 0; i + 1 < args.length; i += 2) {
      const lookup = lookupAt(args, i);
      if (lookup) {
        const key = g.evaluate(lookup.key);
        g.when(not(key.isNull), () => {
          const found = g.define(`${g.constant(lookup.results)}.get(${g.constant(valueKey)}(${valueCode(g, key)}))`);
          g.when(`${found} !== undefined`, () => {
            outcome.set(orNull(g, type, found));
            leave();
          });
        });
        i = lookup.last;
        continue;
      }
      whenTrue(g, g.evaluate(args[i]), () => {
        outcome.set(g.evaluate(args[i + 1]));
        leave();
      });
    }
    if (args.length % 2 === 1) outcome.set(g.evaluate(args[args.length - 1]));
  });
  return outcome.finish();
}

function emitCoalesce({ args, type }: Call, g: Emitter): Operand {
  const outcome = new Outcome(g, type);
  g.section((leave) => {
    for (const argument of args) {
      const operand = g.evaluate(argument);
      g.when(not(operand.isNull), () => {
        outcome.set({ ...operand, isNull: 'false' });
        leave();
      });
    }
  });
  return outcome.finish();
}

export const conditionalKernels: KernelsOf<typeof conditionalFunctions> = {
  when: { emit: emitWhen },
  coalesce: { emit: emitCoalesce },
  let: { emit: ({ args: [value, body] }, g) => g.applyOnce(body, g.evaluate(value), value) },
  raise_class: boxedWithNulls(() => (code: string, message: string) => {
    throw new PartwiseError(code, message);
  }),
  raise_error: boxedWithNulls(() => (message: string | null) => {
    throw new PartwiseError('USER_RAISED_EXCEPTION', message ?? 'null');
  }),
};
