// Generated from the registry by `npm run generate`.
import type { Named, Operand } from '../column/column-types.js';
import { invoke, type Result, type Strict } from '../column/invoke.js';

/** A random version 4 UUID. It is not fit for secrets. */
export const uuid = <A extends Operand = never>(seed?: A): Result<string, Named<A>> => invoke('uuid', [seed]);

/** A random string of letters and digits. It is not fit for secrets. */
export const randstr = <A extends Operand, B extends Operand = never>(
  length: A,
  seed?: B,
): Result<string, Named<A> | Named<B>> => invoke('randstr', [length, seed]);

/** The name of the account that runs the query. */
export const currentUser = (): Strict<string> => invoke('current_user', []);

/** Another name for `currentUser`. */
export const user: typeof currentUser = () => invoke('user', []);

/** Another name for `currentUser`. */
export const sessionUser: typeof currentUser = () => invoke('session_user', []);

/** The URL of the row's file, or an empty string if it has none. */
export const inputFileName = (): Result<string | null> => invoke('input_file_name', []);

/** The name of Spark's default catalog. */
export const currentCatalog = (): Result<string | null> => invoke('current_catalog', []);

/** The name of the current database. */
export const currentSchema = (): Result<string | null> => invoke('current_schema', []);

/** Another name for `currentSchema`. */
export const currentDatabase: typeof currentSchema = () => invoke('current_database', []);

/** The version of Spark whose SQL this is, and the word `partwise`. */
export const version = (): Result<string | null> => invoke('version', []);

/** The collation of a string, which is always the binary one. */
export const collation = <A extends Operand>(text: A): Result<string | null, Named<A>> => invoke('collation', [text]);

/** The bitmap of 32,768 bits that a number belongs to, in Spark's scheme for counting distinct values. */
export const bitmapBucketNumber = <A extends Operand>(value: A): Strict<number, Named<A>> =>
  invoke('bitmap_bucket_number', [value]);

/** The number's bit within its bitmap. */
export const bitmapBitPosition = <A extends Operand>(value: A): Strict<number, Named<A>> =>
  invoke('bitmap_bit_position', [value]);

/** The number of bits that are set in a binary value. */
export const bitmapCount = <A extends Operand>(bitmap: A): Strict<number, Named<A>> => invoke('bitmap_count', [bitmap]);
