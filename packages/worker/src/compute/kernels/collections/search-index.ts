// Searching an array or a map that stays the same while what is sought changes.
import type { Expression } from '#planner/plan/expression';
import { valueKey } from '../../../keys/compare-values.js';
import type { Emitter } from '../../emit/emitter.js';
import { nullableCode, type Operand, present, valueCode } from '../../emit/operand.js';
import { elementsOf, sequenceOf } from '../../emit/sequence.js';

/** Up to this many elements, scanning a collection is cheaper than indexing it. */
export const SHORT = 16;

export interface Search {
  /** The collection, and its value, which is not NULL. */
  readonly expression: Expression;
  readonly collection: Operand;
  /** What is compared of an element. It must not raise. */
  keyOf(element: Operand): Operand;
  scan(): void;
  /** `positions` names a `Map` from each key, NULL too, to its first position. */
  lookUp(positions: string): void;
}

/** Writes a scan or a look-up, or both where the collection's length must decide. */
export function emitSearch(g: Emitter, { expression, collection, keyOf, scan, lookUp }: Search): void {
  const index = () => {
    const positions = g.define('new Map()');
    sequenceOf(g, collection).each((element, position) => {
      const key = g.define(`${g.constant(valueKey)}(${nullableCode(g, keyOf(element))})`);
      g.line(`if (!${positions}.has(${key})) ${positions}.set(${key}, ${position});`);
    });
    return present(g, collection.type, positions);
  };
  const isLong = () => (collection.form === 'literal' ? 'true' : `${elementsOf(g, collection).length} > ${SHORT}`);
  g.when(g.isInvariant(expression) ? isLong() : 'false', () => lookUp(valueCode(g, g.once(expression, index))), scan);
}

/** The position from 0 of an operand that is not NULL, or -1. */
export const positionIn = (g: Emitter, positions: string, sought: Operand) =>
  g.define(`${positions}.get(${g.constant(valueKey)}(${valueCode(g, sought)})) ?? -1`);
