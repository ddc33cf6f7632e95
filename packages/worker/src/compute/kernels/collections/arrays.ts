import { PartwiseError } from '#planner/errors';
import type { arrayFunctions, InsertOptions } from '#planner/functions/collections/arrays';
import type { Call } from '#planner/plan/expression';
import type { Value } from '#planner/types/value';
import { anyOf, not } from '../../emit/code-writer.js';
import type { Emitter } from '../../emit/emitter.js';
import { boxed, boxedWithNulls, type KernelsOf } from '../../emit/kernel.js';
import { type Operand, valueCode } from '../../emit/operand.js';
import { Outcome } from '../../emit/outcome.js';
import { collect, elementsOf, elementType, type Sequence, visitEach } from '../../emit/sequence.js';
import { seededTwister } from '../math/mersenne-twister.js';
import { checkArrayLength, checkStringSize } from '../size-limits.js';
import { Joiner } from '../span-results.js';
import { arraySequence } from './array-sequence.js';
import { zeroIndex } from './element-access.js';
import { sortArray } from './sort-arrays.js';

type List = readonly Value[];

function join(arrays: readonly List[], functionName: string): Value[] {
  checkArrayLength(
    arrays.reduce((sum, array) => sum + array.length, 0),
    functionName,
  );
  const joined: Value[] = [];
  for (const array of arrays) for (const element of array) joined.push(element);
  return joined;
}

const nulls = (count: number): List => new Array(Math.max(count, 0)).fill(null);

function insert({ options }: Call) {
  const afterLast = (options as InsertOptions).legacyNegativeIndex ? 0 : 1;
  return (array: List, position: number, element: Value) => {
    if (position === 0) throw zeroIndex();
    checkArrayLength(Math.abs(position), 'array_insert');
    const offset = position > 0 ? position - 1 : array.length + position + afterLast;
    if (offset < 0) return join([[element], nulls(-offset), array], 'array_insert');
    return join([array.slice(0, offset), nulls(offset - array.length), [element], array.slice(offset)], 'array_insert');
  };
}

/** Copies share their value here, but not in a column, so the limits apply to everything inside them. */
function repeat(element: Value, count: number): Value {
  let [elements, bytes] = [0, 0];
  const measure = (value: Value) => {
    if (Array.isArray(value) && value.length > 0) value.forEach(measure);
    else elements++;
    if (typeof value === 'string' || value instanceof Uint8Array) bytes += value.length;
  };
  measure(element);
  checkArrayLength(elements * count, 'array_repeat');
  checkStringSize(bytes * count);
  return new Array(Math.max(count, 0)).fill(element);
}

const badSlice = (start: number, length: number) =>
  start === 0
    ? new PartwiseError('INVALID_PARAMETER_VALUE.START', 'The start of a slice cannot be 0: positions count from 1.')
    : new PartwiseError('INVALID_PARAMETER_VALUE.LENGTH', `The length of a slice cannot be negative, as ${length} is.`);

function sliceSequence({ args }: Call, g: Emitter): Sequence {
  const array = g.evaluate(args[0]);
  const [isNull, from, count] = [g.variable('true'), g.variable('0'), g.variable('0')];
  g.when(not(array.isNull), () =>
    g.strict(args.slice(1), array.type, (bounds) => {
      const [start, length] = bounds.map((bound) => valueCode(g, bound));
      g.raiseIf(`${start} === 0 || ${length} < 0`, `${g.constant(badSlice)}(${start}, ${length})`);
      const size = elementsOf(g, array).length;
      g.line(`${isNull} = false; ${from} = ${start} < 0 ? ${size} + ${start} : ${start} - 1;`);
      g.line(`${count} = ${from} < 0 ? 0 : Math.min(${length}, ${size} - ${from});`);
      return { ...array, isNull: 'true' };
    }),
  );
  return {
    isNull,
    each(visit) {
      const { at } = elementsOf(g, array);
      visitEach(g, count, (i) => at(g.define(`${from} + ${i}`)), visit);
    },
  };
}

function emitJoin({ args: [array, ...rest], type }: Call, g: Emitter): Operand {
  return g.strict(rest, type, ([separator, nullText]) => {
    const sequence = g.sequence(array);
    const joiner = new Joiner(g, separator);
    g.when(not(sequence.isNull), () =>
      sequence.each((element) =>
        g.when(
          element.isNull,
          () => nullText && joiner.add(nullText),
          () => joiner.add(element),
        ),
      ),
    );
    return { ...joiner.finish(type), isNull: sequence.isNull };
  });
}

function zip(...arrays: List[]): Value {
  const length = Math.max(0, ...arrays.map((array) => array.length));
  return Array.from({ length }, (_, i) => arrays.map((array) => array[i] ?? null));
}

/** One loop over the elements of all the arrays, each read from where it is. */
function concatSequence({ args, type }: Call, g: Emitter): Sequence {
  const arrays = args.map((argument) => g.evaluate(argument));
  return {
    isNull: g.define(anyOf(...arrays.map(({ isNull }) => isNull))),
    each(visit) {
      const parts = arrays.map((array) => elementsOf(g, array));
      const ends: string[] = [];
      for (const { length } of parts) ends.push(g.define(`${ends.at(-1) ?? 0} + ${length}`));
      const total = g.mayRaise(`${g.constant(checkArrayLength)}(${ends.at(-1)}, 'concat')`);
      const elementAt = (i: string): Operand => {
        const element = new Outcome(g, elementType(type));
        for (const [n, { at }] of parts.entries()) {
          const start = ends[n - 1] ?? '0';
          g.when(`${i} >= ${start} && ${i} < ${ends[n]}`, () => element.set(at(g.define(`${i} - ${start}`))));
        }
        return element.finish();
      };
      visitEach(g, total, elementAt, visit);
    },
  };
}

/** The "inside-out" shuffle, drawing as Spark does. */
function shuffle(call: Call, g: Emitter) {
  const random = seededTwister(call, g);
  return (array: List) => {
    const shuffled = [...array];
    for (let i = 0; i < array.length; i++) {
      const j = random.below(i + 1);
      shuffled[i] = shuffled[j];
      shuffled[j] = array[i];
    }
    return shuffled;
  };
}

export const arrayKernels: KernelsOf<typeof arrayFunctions> = {
  concat_arrays: { sequence: concatSequence, emit: (call, g) => collect(g, call.type, concatSequence(call, g)) },
  flatten: boxed(() => (arrays: (List | null)[]) => (arrays.includes(null) ? null : join(arrays as List[], 'flatten'))),
  array_insert: boxedWithNulls(insert, [0, 1]),
  array_repeat: boxedWithNulls(() => repeat, [1]),
  sequence: boxed(arraySequence),
  array_join: { emit: emitJoin },
  slice: { sequence: sliceSequence, emit: (call, g) => collect(g, call.type, sliceSequence(call, g)) },
  arrays_zip: boxed(() => zip),
  sort_array: sortArray,
  shuffle: boxed(shuffle),
};
