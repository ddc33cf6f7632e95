import { PartwiseError } from '#planner/errors';
import type { conditionalFunctions } from '#planner/functions/conditional';
import type { Call } from '#planner/plan/expression';
import { not } from '../codegen/code-writer.js';
import type { Emitter } from '../codegen/emitter.js';
import { boxedWithNulls, type KernelsOf } from '../codegen/kernel.js';
import { type Operand, valueCode } from '../codegen/operand.js';
import { Outcome } from '../codegen/outcome.js';

/** Emits `body` for the rows where a boolean operand is true. */
export function whenTrue(g: Emitter, condition: Operand, body: () => void): void {
  g.when(not(condition.isNull), () => g.when(valueCode(g, condition), body));
}

function emitWhen({ args, type }: Call, g: Emitter): Operand {
  const outcome = new Outcome(g, type);
  g.section((leave) => {
    for (let i = 0; i + 1 < args.length; i += 2) {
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
  let: { emit: ({ args: [value, body] }, g) => g.apply(body, g.evaluate(value)) },
  raise_error: boxedWithNulls(() => (message: string | null) => {
    throw new PartwiseError('USER_RAISED_EXCEPTION', message ?? 'null');
  }),
};
