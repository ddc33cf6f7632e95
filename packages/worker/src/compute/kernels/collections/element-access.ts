import { PartwiseError } from '#planner/errors';
import type { elementAccessFunctions } from '#planner/functions/collections/element-access';
import type { Call } from '#planner/plan/expression';
import { INT } from '#planner/types/data-type';
import { not } from '../../emit/code-writer.js';
import type { Emitter } from '../../emit/emitter.js';
import type { KernelsOf } from '../../emit/kernel.js';
import { fieldOf, type Operand, present, valueCode } from '../../emit/operand.js';
import { Outcome } from '../../emit/outcome.js';
import { elementsOf, sequenceOf } from '../../emit/sequence.js';
import { compareCode } from '../comparison.js';
import { emitSearch, positionIn } from './search-index.js';

export const zeroIndex = () =>
  new PartwiseError('INVALID_INDEX_OF_ZERO', 'The position 0 is invalid: the first is 1, and the last is -1.');

const outOfBounds = (code: string, lenient: string) => (index: number, length: number) =>
  new PartwiseError(code, `The index ${index} is outside an array of ${length} elements. Use ${lenient} to get NULL.`);

const badSubscript = outOfBounds('INVALID_ARRAY_INDEX', 'get');
const badPosition = outOfBounds('INVALID_ARRAY_INDEX_IN_ELEMENT_AT', 'try_element_at');

/** `offsetOf` gives the code for the offset from 0 that an index means. */
function emitElement(
  { args, type, mode }: Call,
  g: Emitter,
  error: typeof badSubscript,
  offsetOf: (index: string, length: string) => string,
): Operand {
  return g.strict(args, type, ([array, key]) => {
    const { length, at } = elementsOf(g, array);
    const index = valueCode(g, key);
    const offset = g.define(offsetOf(index, length));
    const inside = `${offset} >= 0 && ${offset} < ${length}`;
    if (mode === 'ansi') {
      g.raiseIf(not(inside), `${g.constant(error)}(${index}, ${length})`);
      return at(offset);
    }
    const outcome = new Outcome(g, type);
    g.when(inside, () => outcome.set(at(offset)));
    return outcome.finish();
  });
}

function emitLookup({ args, type }: Call, g: Emitter): Operand {
  return g.strict(args, type, ([map, key]) => {
    const outcome = new Outcome(g, type);
    const side = (entry: Operand, ordinal: number) => fieldOf(g, { ...entry, isNull: 'false' }, ordinal);
    emitSearch(g, {
      expression: args[0],
      collection: map,
      keyOf: (entry) => side(entry, 0),
      scan: () =>
        sequenceOf(g, map).each((entry, _, stop) =>
          g.when(compareCode(g, side(entry, 0), '===', key), () => {
            outcome.set(side(entry, 1));
            stop();
          }),
        ),
      lookUp(positions) {
        const position = positionIn(g, positions, key);
        g.when(`${position} >= 0`, () => outcome.set(side(elementsOf(g, map).at(position), 1)));
      },
    });
    return outcome.finish();
  });
}

/** The result of a `filter` or a `split` is counted as it goes by, and never built. */
function emitSize({ args: [array] }: Call, g: Emitter): Operand {
  const collection = array.kind === 'call' && array.name === 'map_entries' ? array.args[0] : array;
  const size = g.variable('0');
  let isNull: string;
  if (collection.kind === 'call' && !g.isInvariant(collection)) {
    const sequence = g.sequence(collection);
    isNull = sequence.isNull;
    g.when(not(isNull), () => sequence.each(() => g.line(`${size}++;`)));
  } else {
    const operand = g.evaluate(collection);
    isNull = operand.isNull;
    g.when(not(isNull), () => g.line(`${size} = ${elementsOf(g, operand).length};`));
  }
  return { ...present(g, INT, size), isNull };
}

export const elementAccessKernels: KernelsOf<typeof elementAccessFunctions> = {
  '[]': {
    emit: (call, g) =>
      call.args[0].type.kind === 'map' ? emitLookup(call, g) : emitElement(call, g, badSubscript, (index) => index),
  },
  element_at: {
    emit: (call, g) =>
      emitElement(call, g, badPosition, (index, length) => {
        g.raiseIf(`${index} === 0`, `${g.constant(zeroIndex)}()`);
        return `${index} < 0 ? ${length} + ${index} : ${index} - 1`;
      }),
  },
  array_size: { emit: emitSize },
};
