import { estimateBytes } from '../estimates/estimate-bytes.js';
import type { CallSite } from '../functions/signature.js';
import type { LogicalPlan, Scan } from '../plan/logical-plan.js';
import type { SharedPlan } from '../plan/source.js';
import type { Exchange, Partitioning, PhysicalPlan, Stage } from './physical-plan.js';
import { operatorsOf, partitionCountOf } from './walk-stage.js';

export interface PlanningOptions {
  readonly site: CallSite;
  readonly workers: number;
  /** The session's own count. It cuts every input and every shuffle, however small. */
  readonly partitions?: number;
  /** In bytes, for all workers together. */
  readonly memoryLimit: number;
  /** Into how many pieces a scan of files is cut. Scans are asked about in the order of their `scanId`s, from 0. */
  scanPartitions(scan: Scan & { readonly scanId: number }): number;
}

/** Less than this does not repay a task of its own. */
const MIN_PARTITION_BYTES = 2 * 2 ** 20;
/** The same for rows that a stage has written, whose size is no guess. */
const MIN_KNOWN_BYTES = 128 * 2 ** 10;
/** Tables and sorts that are much larger than this run from main memory instead of the cache. */
const TARGET_PARTITION_BYTES = 32 * 2 ** 20;
const MAX_PARTITIONS = 256;
/** With their keys and its scratch space, a sort takes about this many times the bytes of its rows. */
const SORT_GROWTH = 4;

/** Collects a plan's stages, and decides how finely data is cut. */
export class StagePlanner {
  readonly stages: Stage[] = [];
  /** The exchange through which each shared plan's rows are read. */
  readonly shared = new Map<SharedPlan, Exchange>();
  private scans = 0;

  constructor(readonly options: PlanningOptions) {}

  /** The part of the memory limit that falls to one task. */
  get taskMemory(): number {
    return this.options.memoryLimit / this.options.workers;
  }

  nextScanId(): number {
    return this.scans++;
  }

  addStage(root: PhysicalPlan, output: Pick<Stage, 'partitioning' | 'rowLimit'> = {}): Stage {
    const inputs = operatorsOf(root).flatMap((node) => (node.kind === 'exchange' ? [node.stageId] : []));
    const stage = { id: this.stages.length, root, partitions: partitionCountOf(root), inputs, ...output };
    this.stages.push(stage);
    return stage;
  }

  exchange(child: PhysicalPlan, partitioning: Partitioning, rowLimit?: number): Exchange {
    const { id } = this.addStage(child, rowLimit === undefined ? { partitioning } : { partitioning, rowLimit });
    return { kind: 'exchange', stageId: id, child, partitioning, output: child.output };
  }

  /** The same rows, in the same order, in one partition. */
  gather(child: PhysicalPlan): PhysicalPlan {
    return partitionCountOf(child) === 1 ? child : this.exchange(child, { kind: 'single' });
  }

  /** How many partitions to cut generated rows or a memory table into. */
  inputPartitions(plan: LogicalPlan): number {
    return this.options.partitions ?? this.partitionsFor(estimateBytes(plan));
  }

  /** How many partitions a shuffle of these plans' rows should have. `planned` are the same, as they will run. */
  shufflePartitions(plans: readonly LogicalPlan[], planned: readonly PhysicalPlan[], growth = 1): number {
    const bytes = plans.reduce((sum, plan) => sum + estimateBytes(plan), 0);
    // An estimate may be far too low, and partitions can be joined later but not cut.
    const least = Math.min(this.options.workers, Math.max(...planned.map(partitionCountOf)));
    return this.chosenPartitions ?? Math.max(least, this.partitionsFor(growth * bytes));
  }

  /** As `shufflePartitions`, when each partition is then sorted whole. */
  sortPartitions(plan: LogicalPlan, planned: PhysicalPlan): number {
    return this.shufflePartitions([plan], [planned], SORT_GROWTH);
  }

  /** How many tasks should read so many bytes of earlier stages' output, unless the session has chosen. */
  partitionsForOutput(bytes: number, work: { isSorted: boolean; isCostly: boolean }): number | undefined {
    if (this.chosenPartitions !== undefined) return undefined;
    const { workers } = this.options;
    const least = work.isCostly ? workers : Math.min(workers, Math.floor(bytes / MIN_KNOWN_BYTES));
    return Math.max(least, this.partitionsFor(work.isSorted ? SORT_GROWTH * bytes : bytes));
  }

  private get chosenPartitions(): number | undefined {
    return this.options.site.settings.shufflePartitions ?? this.options.partitions;
  }

  /** Whole rounds of the workers, so that none idles through the last. */
  private partitionsFor(bytes: number): number {
    const { workers } = this.options;
    if (bytes < workers * MIN_PARTITION_BYTES) return Math.max(1, Math.floor(bytes / MIN_PARTITION_BYTES));
    const target = Math.max(MIN_PARTITION_BYTES, Math.min(TARGET_PARTITION_BYTES, this.taskMemory / 8));
    return workers * Math.ceil(Math.min(bytes / target, MAX_PARTITIONS) / workers);
  }
}
