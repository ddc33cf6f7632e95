import type { Attribute, Expression, SortKey } from '../plan/expression.js';
import type { AggregateCall, Expand, Filter, Generate, Project, Range, Scan, Values } from '../plan/logical-plan.js';

/** A logical node that runs as it is, over a physical child. */
type Over<Node> = Omit<Node, 'child'> & { readonly child: PhysicalPlan };

/**
 * `partial` turns rows into keys and state columns, `final` merges those into results, and `complete` does both where
 * each group is already in one partition.
 */
export interface HashAggregate {
  readonly kind: 'hashAggregate';
  readonly phase: 'partial' | 'final' | 'complete';
  readonly child: PhysicalPlan;
  readonly keys: readonly Expression[];
  readonly aggregates: readonly AggregateCall[];
  readonly output: readonly Attribute[];
}

/** How an exchange deals its rows out. */
export type Partitioning =
  /** One partition, in the order of the producing tasks. */
  | { readonly kind: 'single' }
  /** Every consuming task reads all rows. */
  | { readonly kind: 'broadcast' }
  | { readonly kind: 'hash'; readonly keys: readonly Expression[]; readonly count: number }
  | { readonly kind: 'roundRobin'; readonly count: number }
  /** Partition i holds smaller rows than partition i + 1. */
  | { readonly kind: 'range'; readonly order: readonly SortKey[]; readonly count: number };

/** A stage boundary. `child` is the root of the stage `stageId`, and a task of the consuming stage does not run it. */
export interface Exchange {
  readonly kind: 'exchange';
  readonly stageId: number;
  readonly child: PhysicalPlan;
  readonly partitioning: Partitioning;
  readonly output: readonly Attribute[];
}

export type PhysicalScan = Scan & { readonly scanId: number; readonly partitions: number };

export type PhysicalPlan =
  | PhysicalScan
  | (Range & { readonly partitions: number })
  | (Values & { readonly partitions: number })
  | Over<Project>
  | Over<Filter>
  | Over<Generate>
  | Over<Expand>
  | HashAggregate
  | Exchange;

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
