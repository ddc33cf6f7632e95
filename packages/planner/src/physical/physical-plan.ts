import type { Attribute, Expression, SortKey } from '../plan/expression.js';
import type { JoinKey } from '../plan/join-keys.js';
import type {
  AggregateCall,
  Expand,
  Filter,
  Generate,
  Join,
  Limit,
  Project,
  Range,
  RankLimit,
  Scan,
  Values,
  Window,
} from '../plan/logical-plan.js';

/** A logical node that runs as it is, over a physical child. */
type Over<Node> = Omit<Node, 'child'> & { readonly child: PhysicalPlan };

/**
 * `partial` turns rows into keys and state columns, `merge` turns those into fewer, and `final` into results. `complete`
 * turns rows into results, where a partition has all the rows of its keys.
 */
export interface HashAggregate {
  readonly kind: 'hashAggregate';
  readonly phase: 'partial' | 'merge' | 'final' | 'complete';
  readonly child: PhysicalPlan;
  readonly keys: readonly Expression[];
  /** For a `merge` into grouping sets: what each has for the keys, which is a column of the child or a literal. */
  readonly sets?: readonly (readonly Expression[])[];
  readonly aggregates: readonly AggregateCall[];
  readonly output: readonly Attribute[];
}

/** How an exchange deals its rows out. */
export type Partitioning =
  /** One partition, in the order of the producing tasks. */
  | { readonly kind: 'single' }
  /** Every consuming task reads all rows. */
  | { readonly kind: 'broadcast' }
  /** Each of several readers takes the producing tasks' rows in order, a few tasks' to a partition. */
  | { readonly kind: 'shared' }
  /** Each partition may be cut further into `buckets`, which its task can read one at a time. */
  | { readonly kind: 'hash'; readonly keys: readonly Expression[]; readonly count: number; readonly buckets?: number }
  | { readonly kind: 'roundRobin'; readonly count: number }
  /**
   * Partition i holds smaller rows than partition i + 1, in order. The producing tasks write `sortRuns`, and each
   * consuming task sees all their blocks and merges its own share.
   */
  | { readonly kind: 'range'; readonly order: readonly SortKey[]; readonly count: number };

/** A stage boundary. `child` is the root of the stage `stageId`, and a task of the consuming stage does not run it. */
export interface Exchange {
  readonly kind: 'exchange';
  readonly stageId: number;
  readonly child: PhysicalPlan;
  readonly partitioning: Partitioning;
  /** The query has asked for just these partitions. */
  readonly isFixed?: boolean;
  /** In how many partitions the rows are read, where that differs from how they were written. */
  readonly partitions?: number;
  /** Every task reads all rows, as it would a broadcast's. */
  readonly isReadWhole?: boolean;
  readonly output: readonly Attribute[];
}

interface Ordering {
  readonly child: PhysicalPlan;
  readonly order: readonly SortKey[];
  /** The child's columns. But for a `TopN`, it may leave out those that only `order` reads. */
  readonly output: readonly Attribute[];
}

/** A stable sort of one partition. */
export interface LocalSort extends Ordering {
  readonly kind: 'sort';
  /** Each bucket of the exchange beneath is sorted by itself, in the cache, where their order does not matter. */
  readonly byBucket?: boolean;
}

/** Sorts as many rows at a time as fit in memory, for a range exchange to merge. */
export interface SortRuns extends Ordering {
  readonly kind: 'sortRuns';
}

/** The first `count` rows of a stable sort of one partition. */
export interface TopN extends Ordering {
  readonly kind: 'topN';
  readonly count: number;
}

/**
 * Leaves out rows that, among those with the same keys, come after `count` others by `order`, or with `isDense` after so
 * many different values. It need not find all such rows, and the others keep their order.
 */
export interface GroupTop extends RankLimit {
  readonly kind: 'groupTop';
  readonly child: PhysicalPlan;
  readonly keys: readonly Expression[];
  readonly order: SortKey;
  readonly output: readonly Attribute[];
}

/** Holds the `build` side in a hash table and streams the other past it. Without keys it is a nested loop. */
export interface HashJoin extends Omit<Join, 'kind' | 'left' | 'right' | 'condition' | 'method'> {
  readonly kind: 'hashJoin';
  readonly left: PhysicalPlan;
  readonly right: PhysicalPlan;
  readonly build: 'left' | 'right';
  readonly keys: readonly JoinKey[];
  /** What a pair of rows with equal keys must also meet. */
  readonly residual?: Expression;
}

/** The partitions of its children, one after another. */
export interface PhysicalUnion {
  readonly kind: 'union';
  readonly children: readonly PhysicalPlan[];
  /** How many partitions each child has. */
  readonly childPartitions: readonly number[];
  readonly output: readonly Attribute[];
}

/** Joins neighbouring partitions of its child, without a shuffle. */
export interface Coalesce {
  readonly kind: 'coalesce';
  readonly child: PhysicalPlan;
  readonly childPartitions: number;
  readonly partitions: number;
  readonly output: readonly Attribute[];
}

export type PhysicalScan = Scan & { readonly scanId: number; readonly partitions: number };

export type PhysicalPlan = Operator & { readonly estimatedRows?: number };

type Operator =
  | PhysicalScan
  | (Range & { readonly partitions: number })
  | (Values & { readonly partitions: number })
  | Over<Project>
  | Over<Filter>
  | Over<Generate>
  /** With `byRow` a row's copies follow one another. Without, each projection gives a batch in turn. */
  | (Over<Expand> & { readonly byRow: boolean })
  /** Of one partition. */
  | Over<Limit>
  /** Its child has each partition's rows together, sorted by `orderBy`. */
  | Over<Window>
  | LocalSort
  | SortRuns
  | TopN
  | GroupTop
  | HashJoin
  | PhysicalUnion
  | Coalesce
  | HashAggregate
  | Exchange;

export type PhysicalNode<Kind extends PhysicalPlan['kind']> = Extract<PhysicalPlan, { readonly kind: Kind }>;

/** The work between exchanges. It runs as one task for each partition. */
export interface Stage {
  readonly id: number;
  readonly root: PhysicalPlan;
  readonly partitions: number;
  /** The stages whose exchanges it reads. */
  readonly inputs: readonly number[];
  /** How its rows go to the next stage. The last stage has none: its partitions, in order, are the result. */
  readonly partitioning?: Partitioning;
  /** When only the first rows of its output, in partition order, are needed: later tasks need not run. */
  readonly rowLimit?: number;
}
