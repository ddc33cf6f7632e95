import { PartwiseError } from '#planner/errors';
import type { DataType } from '#planner/types/data-type';
import type { Value } from '#planner/types/value';
import { storageOf } from '../../../columns/column.js';
import { type Comparator, comparatorOf } from '../../../keys/compare-values.js';
import { boxed, type Kernel } from '../../emit/kernel.js';
import { elementType } from '../../emit/sequence.js';
import { listwise } from './listwise.js';

/** Up to this many elements, an insertion sort beats the runtime's, which calls back for each comparison. */
const SHORT = 32;

function sortShortNumbers(array: number[], ascending: boolean): number[] {
  for (let i = 1; i < array.length; i++) {
    const value = array[i];
    let at = i;
    for (; at > 0 && (ascending ? array[at - 1] > value : array[at - 1] < value); at--) array[at] = array[at - 1];
    array[at] = value;
  }
  return array;
}

/** Sorts in place, and stably, by `compare` or its reverse. Among numbers that must be their natural order. */
function sorter(element: DataType, compare: Comparator) {
  const reverse: Comparator = (a, b) => compare(b, a);
  const hasNumbers = storageOf(element).layout === 'fixed' && element.kind !== 'boolean';
  return (array: Value[], ascending = true) =>
    hasNumbers && array.length <= SHORT && !array.includes(null) && !array.includes(Number.NaN)
      ? sortShortNumbers(array as number[], ascending)
      : array.sort(ascending ? compare : reverse);
}

export const sortArray = listwise(({ type }) => sorter(elementType(type), comparatorOf(elementType(type))));

const withNullsLast = listwise(({ type }) => {
  const ascending = comparatorOf(elementType(type));
  return sorter(elementType(type), (a, b) => (a === null || b === null ? ascending(b, a) : ascending(a, b)));
});

const byComparator = boxed(
  () => (array: Value[], compare: (a: Value, b: Value) => number | null) =>
    array.toSorted((a, b) => {
      const order = compare(a, b);
      if (order === null) throw new PartwiseError('COMPARATOR_RETURNS_NULL', 'The comparator of array_sort gave NULL.');
      return order;
    }),
);

export const arraySort: Kernel = {
  emit: (call, g) => (call.args.length > 1 ? byComparator : withNullsLast).emit(call, g),
};
