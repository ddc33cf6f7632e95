// Generated from the registry by `npm run generate`.
import type { Named, Operand, TypeOf } from '../column/column-types.js';
import { invoke, type Result, type Strict } from '../column/invoke.js';
import type { Arithmetic } from '../column/value-types.js';

/** A random double from 0 up to 1. With a seed, each partition draws what Spark's partition of that number does. */
export const rand = <A extends Operand = never>(seed?: A): Strict<number, Named<A>> => invoke('rand', [seed]);

/** Another name for `rand`. */
export const random: typeof rand = (seed) => invoke('random', [seed]);

/**
 * A random double from the standard normal distribution. With a seed, each partition draws what Spark's partition of
 * that number does.
 */
export const randn = <A extends Operand = never>(seed?: A): Strict<number, Named<A>> => invoke('randn', [seed]);

/** A random number between two constants, of the wider of their types. */
export const uniform = <A extends Operand, B extends Operand, C extends Operand = never>(
  low: A,
  high: B,
  seed?: C,
): Result<Arithmetic<TypeOf<Named<A> | Named<B> | Named<C>>> | null, Named<A> | Named<B> | Named<C>> =>
  invoke('uniform', [low, high, seed]);

/** A unique, increasing bigint: the partition's number times 2^33, plus the row's number within it. */
export const monotonicallyIncreasingId = (): Strict<number> => invoke('monotonically_increasing_id', []);

/** The number of the row's partition. */
export const sparkPartitionId = (): Strict<number> => invoke('spark_partition_id', []);
