import type { Attribute, Call, Expression, SortKey } from './expression.js';
import type { ColumnStatistics, Source } from './source.js';
import type { JoinHint } from './unresolved-plan.js';

/** A call of an aggregate function, its arguments coerced. */
export interface AggregateCall {
  readonly call: Call;
  readonly distinct: boolean;
  readonly filter?: Expression;
}

/**
 * Where a frame starts or ends. In a ROWS frame, `offset` counts rows and is negative before the current one. In a
 * RANGE frame, `value` computes from the current row the sort key at which the frame ends, such as `ts - INTERVAL 1 DAY`.
 */
export type FrameBound =
  | { readonly kind: 'unbounded' | 'currentRow' }
  | { readonly kind: 'rows'; readonly offset: number }
  | { readonly kind: 'range'; readonly value: Expression };

export interface WindowFrame {
  readonly unit: 'rows' | 'range';
  readonly start: FrameBound;
  readonly end: FrameBound;
}

export const RUNNING_FRAME: WindowFrame = { unit: 'rows', start: { kind: 'unbounded' }, end: { kind: 'currentRow' } };

/** A window function, or an aggregate function over a frame. */
export interface WindowCall extends AggregateCall {
  readonly frame: WindowFrame;
}

interface Node {
  readonly output: readonly Attribute[];
  /** Only on a leaf: see join-hints.ts. */
  readonly joinHint?: JoinHint;
}

interface Unary extends Node {
  readonly child: LogicalPlan;
}

/**
 * Reads the source's columns of the same names as `output`. A struct in `output`, at any depth, may have fewer fields
 * than the source's.
 */
export interface Scan extends Node {
  readonly kind: 'scan';
  readonly source: Source;
  /** Conditions that let the scan skip files and row groups. A filter above it still tests every row. */
  readonly filters: readonly Expression[];
  /** Output columns that are not the source's: each row's file name, and its line (text formats) or number from 1. */
  readonly provenance?: { readonly file: Attribute; readonly line: Attribute };
  /** By name, for the columns that bear on the plan's cost. */
  readonly statistics?: ReadonlyMap<string, ColumnStatistics>;
}

export interface Range extends Node {
  readonly kind: 'range';
  readonly start: bigint;
  readonly end: bigint;
  readonly step: bigint;
  readonly partitions?: number;
}

export function rangeLength({ start, end, step }: Range): bigint {
  const [distance, stride] = step > 0n ? [end - start, step] : [start - end, -step];
  return distance > 0n ? (distance + stride - 1n) / stride : 0n;
}

/** Rows of expressions that read no column. SELECT without FROM reads one row of no columns. */
export interface Values extends Node {
  readonly kind: 'values';
  readonly rows: readonly (readonly Expression[])[];
}

/** `output[i]` is `expressions[i]`. A column that only passes through keeps its id. */
export interface Project extends Unary {
  readonly kind: 'project';
  readonly expressions: readonly Expression[];
}

/** `output` is the child's columns, or some of them. */
export interface Filter extends Unary {
  readonly kind: 'filter';
  readonly condition: Expression;
}

/**
 * The explode family: one row for each element of `collection`. `output` is the `kept` columns of the child, the
 * position if asked for, then the element or, with `spread`, its fields (a map's key and value).
 */
export interface Generate extends Unary {
  readonly kind: 'generate';
  readonly collection: Expression;
  readonly kept: readonly Attribute[];
  readonly position: boolean;
  readonly spread: boolean;
  /** An empty or NULL collection gives one row of NULLs. */
  readonly outer: boolean;
}

/** Gives each row once for each projection: grouping sets and UNPIVOT. */
export interface Expand extends Unary {
  readonly kind: 'expand';
  readonly projections: readonly (readonly Expression[])[];
}

/** `output` is the keys, then the aggregates. Without keys there is always exactly one row. */
export interface Aggregate extends Unary {
  readonly kind: 'aggregate';
  readonly keys: readonly Expression[];
  readonly aggregates: readonly AggregateCall[];
}

/** The rows whose `rank`, or with `isDense` whose `dense_rank`, is at most `count`. */
export interface RankLimit {
  readonly count: number;
  readonly isDense: boolean;
}

/** `output` is the child's columns, then one for each function. */
export interface Window extends Unary {
  readonly kind: 'window';
  readonly partitionBy: readonly Expression[];
  readonly orderBy: readonly SortKey[];
  readonly functions: readonly WindowCall[];
  /** The only rows of each partition that a filter above keeps. The others may be left out. */
  readonly limit?: RankLimit;
  /** Put rows that tie on `orderBy` in a fixed order, and leave them peers. */
  readonly tieBreakers?: readonly SortKey[];
}

export interface Sort extends Unary {
  readonly kind: 'sort';
  readonly order: readonly SortKey[];
  /** False sorts each partition by itself. */
  readonly global: boolean;
}

export interface Limit extends Unary {
  readonly kind: 'limit';
  /** Infinity when there is only an offset. */
  readonly limit: number;
  readonly offset: number;
}

/**
 * Beside SQL's joins, three serve subqueries. Each gives every left row exactly once:
 * - `single` is a left join that fails when a row has two matches (a scalar subquery);
 * - `exists` adds the column `mark`: whether the row has a match;
 * - `in` adds `mark` as `membership` decides over the row's matches: true if it is true for one, else NULL if it is
 *   NULL for one, else false.
 */
export type LogicalJoinType = 'inner' | 'left' | 'right' | 'full' | 'semi' | 'anti' | 'single' | 'exists' | 'in';

/** `output` picks, by id, from the left's columns, the right's and `mark`. The sides share no id. */
export interface Join extends Node {
  readonly kind: 'join';
  readonly type: LogicalJoinType;
  readonly left: LogicalPlan;
  readonly right: LogicalPlan;
  readonly condition?: Expression;
  readonly mark?: Attribute;
  /** For `in`: the tested values, and the right side's expressions that they must equal. */
  readonly membership?: { readonly left: readonly Expression[]; readonly right: readonly Expression[] };
  /** Of a semi join on one key, whose work a later join repeats: it may keep rows without a match too. */
  readonly isLossy?: boolean;
  /** Once it is chosen: the side that is held in a table, and whether every task holds all of it. */
  readonly method?: { readonly build: 'left' | 'right'; readonly isBroadcast: boolean };
}

/** UNION ALL, by position. Every child has the types of `output`. */
export interface Union extends Node {
  readonly kind: 'union';
  readonly children: readonly LogicalPlan[];
}

/** By hash of the keys, or evenly without any. Without `shuffle` it only merges neighbouring partitions. */
export interface Repartition extends Unary {
  readonly kind: 'repartition';
  readonly count?: number;
  readonly keys: readonly Expression[];
  readonly shuffle: boolean;
}

/** A resolved plan. DISTINCT, INTERSECT, EXCEPT, PIVOT and subqueries have been lowered to these nodes. */
export type LogicalPlan =
  | Scan
  | Range
  | Values
  | Project
  | Filter
  | Generate
  | Expand
  | Aggregate
  | Window
  | Sort
  | Limit
  | Join
  | Union
  | Repartition;
