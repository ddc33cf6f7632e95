// An arrow is called once, while the query is built, with a Column for each parameter. What it returns is compiled.
import { PartwiseError } from '#planner/errors';
import { Column } from './column.js';
import type { AMap, AnArray, Named, Nulls, Operand, Typed, TypeOf } from './column-types.js';
import { isColumn, operand, wrongArgument } from './expressions.js';
import { invoke, type Result } from './invoke.js';
import type { At, ElementOf, KeyOf, ValueOf } from './value-types.js';

type Input = string | Typed | readonly unknown[] | ReadonlyMap<unknown, unknown>;
type Of<X> = TypeOf<Named<X>>;
type Variable<T> = Column<T, string, never>;
type Element<X> = Variable<ElementOf<Of<X>>>;
type Key<X> = Variable<KeyOf<Of<X>>>;
type Value<X> = Variable<ValueOf<Of<X>>>;

/** A boolean column, or one whose type is not known. */
type Verdict<X> =
  unknown extends TypeOf<X> ? X : TypeOf<X> extends boolean | null | At<string> ? X : Typed<boolean | null>;

/** How many arrows are being called. It keeps a variable's name from hiding an outer one's. */
let depth = 0;

/** `least` is how many parameters SQL requires. An arrow may ignore some, as it may anywhere in JavaScript. */
function lambda(arrow: unknown, names: readonly string[], least = names.length): Column {
  if (typeof arrow !== 'function') throw wrongArgument('an arrow function', arrow);
  if (arrow.length > names.length) {
    const reason = `The arrow has ${arrow.length} parameters, and is given at most ${names.length}.`;
    throw new PartwiseError('INVALID_LAMBDA_FUNCTION_CALL.NUM_ARGS_MISMATCH', reason);
  }
  const parameters = names.slice(0, Math.max(least, arrow.length)).map((name) => `${name}$${depth + 1}`);
  depth++;
  try {
    const body: unknown = arrow(...parameters.map((name) => new Column({ kind: 'name', parts: [name] })));
    // `x => x === 1` and `x => x.qty` are JavaScript on a Column, and would pass for constants.
    if (!isColumn(body)) throw wrongArgument('the arrow to return a Column, such as x.gt(0) or lit(true)', body);
    return new Column({ kind: 'lambda', parameters, body: operand(body) });
  } finally {
    depth--;
  }
}

/** False at the first element that fails the predicate, else NULL if it was NULL for one, else true. */
export const forall = <X extends Input, Body extends Typed>(
  array: AnArray<X>,
  predicate: (element: Element<X>) => Verdict<Body>,
): Result<boolean | Nulls<Named<X> | Body>, Named<X> | Body> => invoke('forall', [array, lambda(predicate, ['x'])]);

/** True at the first element that passes the predicate, else NULL if it was NULL for one, else false. */
export const exists = <X extends Input, Body extends Typed>(
  array: AnArray<X>,
  predicate: (element: Element<X>) => Verdict<Body>,
): Result<boolean | Nulls<Named<X> | Body>, Named<X> | Body> => invoke('exists', [array, lambda(predicate, ['x'])]);

/** The arrow's result for each element. The index counts from 0. */
export const transform = <X extends Input, Body extends Typed>(
  array: AnArray<X>,
  change: (element: Element<X>, index: Variable<number>) => Body,
): Result<TypeOf<Body>[] | Nulls<Named<X>>, Named<X> | Body> =>
  invoke('transform', [array, lambda(change, ['x', 'i'], 1)]);

/** The elements for which the predicate is true. The index counts from 0. */
export const filter = <X extends Input, Body extends Typed>(
  array: AnArray<X>,
  predicate: (element: Element<X>, index: Variable<number>) => Verdict<Body>,
): Result<Of<X>, Named<X> | Body> => invoke('filter', [array, lambda(predicate, ['x', 'i'], 1)]);

const folding =
  (name: string) =>
  <
    X extends Input,
    Start extends Operand,
    Merged extends Typed,
    Finished extends Typed = Typed<Of<Start>, string, never>,
  >(
    array: AnArray<X>,
    start: Start,
    merge: (state: Variable<Of<Start>>, element: Element<X>) => Merged,
    finish?: (state: Variable<Of<Start>>) => Finished,
  ): Result<TypeOf<Finished> | null, Named<X | Start> | Merged | Finished> =>
    invoke(name, [array, start, lambda(merge, ['state', 'x']), finish && lambda(finish, ['state'])]);

/** Folds the elements into a state, from the left, then applies `finish` to it. `merge` must keep the state's SQL type. */
export const aggregate = folding('aggregate');
export const reduce = folding('reduce');

/** The arrow's result for each pair of elements. The shorter array is padded with NULLs. */
export const zipWith = <X extends Input, Y extends Input, Body extends Typed>(
  left: AnArray<X>,
  right: AnArray<Y>,
  combine: (left: Variable<ElementOf<Of<X>> | null>, right: Variable<ElementOf<Of<Y>> | null>) => Body,
): Result<TypeOf<Body>[] | Nulls<Named<X | Y>>, Named<X | Y> | Body> =>
  invoke('zip_with', [left, right, lambda(combine, ['x', 'y'])]);

/** Sorts ascending with NULLs last, or by a comparator that returns a negative, zero or positive int. */
export const arraySort = <X extends Input, Body extends Typed = never>(
  array: AnArray<X>,
  comparator?: (left: Element<X>, right: Element<X>) => Body,
): Result<Of<X>, Named<X> | Body> => invoke('array_sort', [array, comparator && lambda(comparator, ['x', 'y'])]);

/** The entries for which the predicate is true. */
export const mapFilter = <X extends Input, Body extends Typed>(
  map: AMap<X>,
  predicate: (key: Key<X>, value: Value<X>) => Verdict<Body>,
): Result<Of<X>, Named<X> | Body> => invoke('map_filter', [map, lambda(predicate, ['k', 'v'])]);

/** Replaces each key with the arrow's result. */
export const transformKeys = <X extends Input, Body extends Typed>(
  map: AMap<X>,
  change: (key: Key<X>, value: Value<X>) => Body,
): Result<Map<TypeOf<Body>, ValueOf<Of<X>>> | Nulls<Named<X>>, Named<X> | Body> =>
  invoke('transform_keys', [map, lambda(change, ['k', 'v'])]);

/** Replaces each value with the arrow's result. */
export const transformValues = <X extends Input, Body extends Typed>(
  map: AMap<X>,
  change: (key: Key<X>, value: Value<X>) => Body,
): Result<Map<KeyOf<Of<X>>, TypeOf<Body>> | Nulls<Named<X>>, Named<X> | Body> =>
  invoke('transform_values', [map, lambda(change, ['k', 'v'])]);

/** Merges two maps. The arrow gets each key and its two values, NULL where a map lacks the key. */
export const mapZipWith = <X extends Input, Y extends Input, Body extends Typed>(
  left: AMap<X>,
  right: AMap<Y>,
  combine: (key: Key<X>, left: Variable<ValueOf<Of<X>> | null>, right: Variable<ValueOf<Of<Y>> | null>) => Body,
): Result<Map<KeyOf<Of<X>>, TypeOf<Body>> | Nulls<Named<X | Y>>, Named<X | Y> | Body> =>
  invoke('map_zip_with', [left, right, lambda(combine, ['k', 'x', 'y'])]);
