import type { lambdaFunctions } from '#planner/functions/collections/lambda';
import type { Call } from '#planner/plan/expression';
import { field, INT, structType } from '#planner/types/data-type';
import type { Value } from '#planner/types/value';
import { valueKey } from '../../../keys/compare-values.js';
import { not } from '../../emit/code-writer.js';
import type { Emitter } from '../../emit/emitter.js';
import { boxed, type Kernel, type KernelsOf } from '../../emit/kernel.js';
import { blankCode, fieldOf, type Operand, present, valueCode } from '../../emit/operand.js';
import { Outcome } from '../../emit/outcome.js';
import { collect, elementsOf, elementType, type Sequence, visitEach } from '../../emit/sequence.js';
import { whenTrue } from '../conditional.js';
import { buildMap, type Entry } from './map-entries.js';
import { emitExists, emitForall } from './quantifiers.js';
import { arraySort } from './sort-arrays.js';

/** Emits one step of a fused chain. It calls `pass` where the step hands an element on. */
type Step = (call: Call, g: Emitter, element: Operand, index: Operand, pass: (result: Operand) => void) => void;

/**
 * A function that gives at most one element for each of its input's. When its lambda may raise, the loop goes on after
 * the consumer has stopped, since Spark would have run the lambda on every element first.
 */
function elementwise(step: Step, sourceOf = (call: Call, g: Emitter) => g.sequence(call.args[0])): Kernel {
  const sequence = (call: Call, g: Emitter): Sequence => {
    const source = sourceOf(call, g);
    return {
      isNull: source.isNull,
      each(visit) {
        const [passed, stopped] = [g.variable('0'), g.variable('false')];
        source.each((element, index, stop) => {
          const sitesBefore = g.raisingSites;
          step(call, g, element, present(g, INT, index), (result) => {
            const position = g.define(`${passed}++`);
            if (g.raisingSites === sitesBefore) visit(result, position, stop);
            else g.when(`!${stopped}`, () => visit(result, position, () => g.line(`${stopped} = true;`)));
          });
        });
      },
    };
  };
  return { sequence, emit: (call, g) => collect(g, call.type, sequence(call, g)) };
}

/** The pairs of two arrays' elements, with NULLs past the end of the shorter. */
function pairsOf({ args }: Call, g: Emitter): Sequence {
  const left = g.evaluate(args[0]);
  const unlessNull = new Outcome(g, args[1].type);
  g.when(not(left.isNull), () => unlessNull.set(g.evaluate(args[1])));
  const right = unlessNull.finish();
  const types = [left, right].map(({ type }) => elementType(type));
  const type = structType(types.map((each, side) => field(String(side), each)));
  return {
    isNull: right.isNull,
    each(visit) {
      const arrays = [elementsOf(g, left), elementsOf(g, right)];
      const count = g.define(`Math.max(${arrays[0].length}, ${arrays[1].length})`);
      const elementAt = (i: string): Operand => {
        const fields = arrays.map(({ length, at }, side) => {
          const element = new Outcome(g, types[side]);
          g.when(`${i} < ${length}`, () => element.set(at(i)));
          return element.finish();
        });
        return { type, isNull: 'false', form: 'fields', fields };
      };
      visitEach(g, count, elementAt, visit);
    },
  };
}

const sides = (g: Emitter, entry: Operand) => [fieldOf(g, entry, 0), fieldOf(g, entry, 1)];

function emitAggregate(call: Call, g: Emitter): Operand {
  const {
    args: [array, start, merge, finish],
    type,
  } = call;
  const sequence = g.sequence(array);
  const outcome = new Outcome(g, type);
  g.when(not(sequence.isNull), () => {
    const state = {
      type: start.type,
      isNull: g.variable('true'),
      form: 'value',
      code: g.variable(blankCode(start.type)),
    } as const;
    const update = (next: Operand) =>
      g.when(
        next.isNull,
        () => g.line(`${state.isNull} = true;`),
        () => g.line(`${state.code} = ${valueCode(g, next)}; ${state.isNull} = false;`),
      );
    update(g.evaluate(start));
    sequence.each((element) => update(g.apply(merge, state, element)));
    outcome.set(finish ? g.applyOnce(finish, state, call) : state);
  });
  return outcome.finish();
}

type Compiled = (...args: Value[]) => Value;

function zipMaps(left: Entry[], right: Entry[], merge: Compiled): Entry[] {
  const zipped = new Map<unknown, Value[]>(left.map(([key, value]) => [valueKey(key), [key, value, null]]));
  for (const [key, value] of right) {
    const known = zipped.get(valueKey(key));
    if (known) known[2] = value;
    else zipped.set(valueKey(key), [key, null, value]);
  }
  return Array.from(zipped.values(), (args) => [args[0], merge(...args)]);
}

export const lambdaKernels: KernelsOf<typeof lambdaFunctions> = {
  forall: { emit: emitForall },
  exists: { emit: emitExists },
  transform: elementwise(({ args }, g, element, index, pass) => pass(g.apply(args[1], element, index))),
  filter: elementwise(({ args }, g, element, index, pass) =>
    whenTrue(g, g.apply(args[1], element, index), () => pass(element)),
  ),
  aggregate: { emit: emitAggregate },
  zip_with: elementwise(({ args }, g, pair, _, pass) => pass(g.apply(args[2], ...sides(g, pair))), pairsOf),
  array_sort: arraySort,
  map_filter: elementwise(({ args }, g, entry, _, pass) =>
    whenTrue(g, g.apply(args[1], ...sides(g, entry)), () => pass(entry)),
  ),
  transform_values: elementwise(({ args, type }, g, entry, _, pass) => {
    const [key, value] = sides(g, entry);
    pass({ type: elementType(type), isNull: 'false', form: 'fields', fields: [key, g.apply(args[1], key, value)] });
  }),
  transform_keys: boxed(
    (call) => (map: Entry[], rekey: Compiled) =>
      buildMap(
        map.map(([key, value]) => [rekey(key, value), value]),
        call,
      ),
  ),
  map_zip_with: boxed(() => zipMaps),
};
