import type { constructorFunctions } from '#planner/functions/collections/constructors';
import type { Call } from '#planner/plan/expression';
import type { Value } from '#planner/types/value';
import type { Emitter } from '../../emit/emitter.js';
import { boxedWithNulls, type KernelsOf } from '../../emit/kernel.js';
import { nullableCode, type Operand, present } from '../../emit/operand.js';
import { Outcome } from '../../emit/outcome.js';
import { elementType, type Sequence, sequenceOf, visitEach } from '../../emit/sequence.js';
import { buildMap, type Entry } from './map-entries.js';

/** Beyond this many elements, `array(...)` is built even for a loop. */
const MAX_SWITCHED = 32;

function emitArray({ args, type }: Call, g: Emitter): Operand {
  const array = present(g, type, '[]');
  for (const argument of args) g.line(`${nullableCode(g, array)}.push(${nullableCode(g, g.evaluate(argument))});`);
  return array;
}

/** A loop that picks each operand in turn, so that the consumer's code is written once and no array is built. */
function arraySequence(call: Call, g: Emitter): Sequence {
  if (call.args.length > MAX_SWITCHED) return sequenceOf(g, emitArray(call, g));
  const operands = call.args.map((argument) => g.evaluate(argument));
  return {
    isNull: 'false',
    each(visit) {
      const elementAt = (i: string): Operand => {
        const element = new Outcome(g, elementType(call.type));
        for (const [position, operand] of operands.entries())
          g.when(`${i} === ${position}`, () => element.set(operand));
        return element.finish();
      };
      visitEach(g, String(operands.length), elementAt, visit);
    },
  };
}

function pairs(items: readonly Value[]): Entry[] {
  return Array.from({ length: items.length / 2 }, (_, i) => [items[2 * i], items[2 * i + 1]]);
}

export const constructorKernels: KernelsOf<typeof constructorFunctions> = {
  array: { emit: emitArray, sequence: arraySequence },
  map: boxedWithNulls(
    (call) =>
      (...items: Value[]) =>
        buildMap(pairs(items), call),
  ),
  struct: {
    emit: ({ args, type }, g) => ({
      type,
      isNull: 'false',
      form: 'fields',
      fields: args.map((each) => g.evaluate(each)),
    }),
  },
};
