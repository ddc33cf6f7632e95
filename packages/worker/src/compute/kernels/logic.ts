import type { logicFunctions } from '#planner/functions/logic';
import { BOOLEAN } from '#planner/types/data-type';
import { not } from '../emit/code-writer.js';
import { inline, type Kernel, type KernelsOf } from '../emit/kernel.js';
import { present, valueCode } from '../emit/operand.js';

/** AND and OR: the first side that is `decisive` settles it, and the other is then not evaluated. */
const connective = (decisive: boolean): Kernel => ({
  emit(call, g) {
    const value = g.variable(String(!decisive));
    const isNull = g.variable('false');
    let nullable = false;
    g.section((leave) => {
      for (const argument of call.args) {
        const side = g.evaluate(argument);
        nullable ||= side.isNull !== 'false';
        g.when(
          side.isNull,
          () => g.line(`${isNull} = true;`),
          () =>
            g.block(`if (${valueCode(g, side)} === ${decisive})`, () => {
              g.line(`${value} = ${decisive}; ${isNull} = false;`);
              leave();
            }),
        );
      }
    });
    return { type: BOOLEAN, isNull: nullable ? isNull : 'false', form: 'value', code: value };
  },
});

export const logicKernels: KernelsOf<typeof logicFunctions> = {
  and: connective(false),
  or: connective(true),
  not: inline(([value]) => `!${value}`),
  isnull: { emit: ({ args }, g) => present(g, BOOLEAN, g.evaluate(args[0]).isNull) },
  isnotnull: { emit: ({ args }, g) => present(g, BOOLEAN, not(g.evaluate(args[0]).isNull)) },
};
