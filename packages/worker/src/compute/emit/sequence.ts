import type { DataType } from '#planner/types/data-type';
import { storageOf } from '../../columns/column.js';
import { type CodeWriter, not } from './code-writer.js';
import { nullableCode, type Operand, orNull, slot, valueCode } from './operand.js';
import { Outcome } from './outcome.js';

/** Emits the code for one element. `stop` emits the code that asks for no more of them. */
export type ElementVisitor = (element: Operand, index: string, stop: () => void) => void;

/**
 * The elements of an array, or the entries of a map, as a loop that is not written yet. A `transform` or `filter` is a
 * sequence that computes them on the way, so a chain builds no array in between. Call `each` exactly once, where the
 * sequence is known not to be NULL.
 */
export interface Sequence {
  readonly isNull: string;
  each(visit: ElementVisitor): void;
}

export function elementType(type: DataType): DataType {
  const storage = storageOf(type);
  if (storage.layout !== 'list') throw new TypeError(`A ${type.kind} has no elements`);
  return storage.element;
}

/** Random access to an array or map operand that is not NULL. `at` takes an index that is in range. */
export function elementsOf(g: CodeWriter, list: Operand): { length: string; at(index: string): Operand } {
  const type = elementType(list.type);
  if (list.form !== 'slot') {
    const array = valueCode(g, list);
    return { length: g.define(`${array}.length`), at: (index) => orNull(g, type, `${array}[${index}]`) };
  }
  const offsets = list.column.get('.offsets');
  const start = g.define(`${offsets}[${list.row}]`);
  return {
    length: g.define(`${offsets}[${list.row} + 1] - ${start}`),
    at: (index) => slot(g, type, list.column.get('.child'), g.define(`${start} + ${index}`)),
  };
}

/** Writes the loop of a sequence that has `count` elements, each of which `at` emits from its index. */
export function visitEach(g: CodeWriter, count: string, at: (index: string) => Operand, visit: ElementVisitor): void {
  const [label, i] = [g.name('loop'), g.name('i')];
  g.block(`${label}: for (let ${i} = 0; ${i} < ${count}; ${i}++)`, () =>
    visit(at(i), i, () => g.line(`break ${label};`)),
  );
}

export const sequenceOf = (g: CodeWriter, list: Operand): Sequence => ({
  isNull: list.isNull,
  each(visit) {
    const { length, at } = elementsOf(g, list);
    visitEach(g, length, at, visit);
  },
});

/** Runs a sequence into a JavaScript array. */
export function collect(g: CodeWriter, type: DataType, sequence: Sequence): Operand {
  const outcome = new Outcome(g, type);
  g.when(not(sequence.isNull), () => {
    const array = g.define('[]');
    sequence.each((element) => g.line(`${array}.push(${nullableCode(g, element)});`));
    outcome.set({ type, isNull: 'false', form: 'value', code: array });
  });
  return outcome.finish(sequence.isNull === 'false');
}
