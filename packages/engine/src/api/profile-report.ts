import type { RowPlace } from './check-report.js';

export interface Profile {
  readonly rowCount: number;
  /** Each before the paths inside it. */
  readonly paths: readonly PathProfile[];
}

/** Values are as `collect` gives them, but that a whole number beyond 2^53 is a bigint. */
export interface PathProfile {
  /** Such as `items[].price`, or `attributes{key}`. */
  readonly path: string;
  readonly type: string;
  /** How many values there are, NULLs included. What is NULL holds none. */
  readonly count: number;
  readonly nulls: number;
  readonly nullShare: number;
  readonly distinct?: number;
  readonly min?: unknown;
  readonly max?: unknown;
  /** Of numbers, dates and times. */
  readonly quantiles?: Readonly<Record<'5%' | '25%' | '50%' | '75%' | '95%', unknown>>;
  /** Up to ten values that repeat, the commonest first. */
  readonly commonest?: readonly { readonly value: unknown; readonly count: number }[];
  /** Of strings, bytes, arrays and maps. */
  readonly length?: { readonly min: number; readonly max: number; readonly mean: number };
  /** Counts in equal steps from the least value to the greatest, or where there is a `length`, of that. */
  readonly histogram?: readonly number[];
  /** Set where text holds values of several kinds, and is therefore read as strings. */
  readonly drift?: Drift;
  /** The figures that are estimates. */
  readonly approximate: readonly ('distinct' | 'quantiles' | 'commonest' | 'histogram')[];
}

export type ValueKind = 'object' | 'array' | 'number' | 'boolean' | 'date' | 'string';

export interface Drift {
  readonly usual: ValueKind;
  readonly others: readonly { readonly kind: ValueKind; readonly count: number; readonly first?: RowPlace }[];
}
