import type { arraySearchFunctions } from '#planner/functions/collections/array-search';
import type { Call } from '#planner/plan/expression';
import { type DataType, isIntegral } from '#planner/types/data-type';
import type { Value } from '#planner/types/value';
import { valueKey } from '../../../keys/compare-values.js';
import { not } from '../../emit/code-writer.js';
import type { Emitter } from '../../emit/emitter.js';
import { boxed, type KernelsOf } from '../../emit/kernel.js';
import { type Operand, present } from '../../emit/operand.js';
import { elementType, sequenceOf } from '../../emit/sequence.js';
import { compareCode } from '../comparison.js';
import { listwise } from './listwise.js';
import { emitSearch, positionIn, SHORT } from './search-index.js';

type List = readonly Value[];

function emitPosition({ args, type }: Call, g: Emitter): Operand {
  return g.strict(args, type, ([array, sought]) => {
    const position = g.variable('0');
    emitSearch(g, {
      expression: args[0],
      collection: array,
      keyOf: (element) => element,
      scan: () =>
        sequenceOf(g, array).each((element, index, stop) =>
          g.when(not(element.isNull), () =>
            g.when(compareCode(g, element, '===', sought), () => {
              g.line(`${position} = ${index} + 1;`);
              stop();
            }),
          ),
        ),
      lookUp: (positions) => g.line(`${position} = ${positionIn(g, positions, sought)} + 1;`),
    });
    return present(g, type, position);
  });
}

/** Elements equal as group keys are: NULL equals NULL, NaN equals NaN, and -0.0 equals 0.0. */
class ElementSet {
  private readonly few: unknown[] = [];
  private many: Set<unknown> | undefined;

  constructor(elements: List = []) {
    for (const element of elements) this.add(element);
  }

  has(element: Value): boolean {
    return this.hasKey(valueKey(element));
  }

  /** Says whether the element was new. */
  add(element: Value): boolean {
    const key = valueKey(element);
    if (this.hasKey(key)) return false;
    if (this.many) this.many.add(key);
    else if (this.few.push(key) > SHORT) this.many = new Set(this.few);
    return true;
  }

  private hasKey(key: unknown): boolean {
    return this.many ? this.many.has(key) : this.few.includes(key);
  }
}

/** A constant or hoisted array comes again and again as the same object, and its set is then made once. */
function reusingSets(): (array: List) => ElementSet {
  let last: { array: List; set: ElementSet } | undefined;
  return (array) => {
    if (last?.array !== array) last = { array, set: new ElementSet(array) };
    return last.set;
  };
}

function distinct(array: List): Value[] {
  const seen = new ElementSet();
  const kept: Value[] = [];
  for (const element of array) if (seen.add(element)) kept.push(element === 0 ? 0 : element); // -0.0 becomes 0.0.
  return kept;
}

/** Whether `===` tells the type's values apart. */
const isOwnKey = (type: DataType) => isIntegral(type) || type.kind === 'string';

function distinctInPlace(array: Value[]): Value[] {
  if (array.length > SHORT) return [...new Set(array)];
  let count = 0;
  for (const element of array) {
    let at = 0;
    while (at < count && array[at] !== element) at++;
    if (at === count) array[count++] = element;
  }
  return count === array.length ? array : array.slice(0, count);
}

/** The distinct elements of the left array that the right one has, or lacks. */
function sifting(isShared: boolean) {
  const setOf = reusingSets();
  return (left: List, right: List) => {
    const others = setOf(right);
    return distinct(left.filter((element) => others.has(element) === isShared));
  };
}

function overlap() {
  const setOf = reusingSets();
  return (left: List, right: List) => {
    const [short, long] = left.length <= right.length ? [left, setOf(right)] : [right, setOf(left)];
    if (short.some((element) => element !== null && long.has(element))) return true;
    return short.length > 0 && (short.includes(null) || long.has(null)) ? null : false;
  };
}

export const arraySearchKernels: KernelsOf<typeof arraySearchFunctions> = {
  array_position: { emit: emitPosition },
  array_distinct: listwise(({ type }) => (isOwnKey(elementType(type)) ? distinctInPlace : distinct)),
  array_union: listwise(() => (left: List, right: List) => distinct(left.concat(right))),
  array_intersect: listwise(() => sifting(true)),
  array_except: listwise(() => sifting(false)),
  arrays_overlap: boxed(overlap),
};
