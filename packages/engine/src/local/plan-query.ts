import { analyse } from '#planner/analysis/analyse';
import { fileReferences } from '#planner/analysis/bind-names';
import { internalError } from '#planner/errors';
import { optimize } from '#planner/optimizer/optimize';
import { estimateRows } from '#planner/physical/estimate-size';
import type { Stage } from '#planner/physical/physical-plan';
import { planStages } from '#planner/physical/plan-stages';
import type { LogicalPlan, Scan } from '#planner/plan/logical-plan';
import type { FileReference, FileSource } from '#planner/plan/source';
import { expressionsOf, somePlan } from '#planner/plan/walk-plan';
import type { Settings } from '#planner/settings';
import type { Schema } from '#planner/types/data-type';
import type { EngineOptions } from '../api/session-options.js';
import type { Query } from '../backend.js';
import { evaluateBriefly, isUnbounded } from './evaluate-briefly.js';
import type { ScanPlan } from './files/plan-scan.js';

/** Up to here, a query is done before the pool would have started. */
const IN_PLACE_BYTES = 2 ** 20;
const IN_PLACE_ROWS = 100_000;

export interface PlannedQuery {
  readonly schema: Schema;
  readonly settings: Settings;
  readonly stages: readonly Stage[];
  /** For each scan of files, by its `scanId`. */
  readonly scans: ReadonlyMap<number, ScanPlan>;
  /** Whether to run on the main thread. */
  readonly inPlace: boolean;
}

/** How planning reaches files. */
export interface QueryFiles {
  describe(reference: FileReference): Promise<FileSource>;
  planScan(scan: Scan): Promise<ScanPlan>;
}

export async function analyseQuery({ plan, settings, userFunctions }: Query, files: QueryFiles) {
  const sources = new Map<FileReference, FileSource>();
  for (const reference of fileReferences(plan)) sources.set(reference, await files.describe(reference));
  const sourceOf = (reference: FileReference) => required(sources.get(reference));
  const context = { settings, now: Date.now() * 1000, evaluate: evaluateBriefly, sourceOf, userFunctions };
  const analysed = analyse(plan, context);
  const schema: Schema = analysed.output.map(({ name, type, nullable }) => ({ name, type, nullable }));
  return { analysed, schema, context };
}

export async function planQuery(query: Query, files: QueryFiles, options: EngineOptions): Promise<PlannedQuery> {
  const { analysed, schema, context } = await analyseQuery(query, files);
  const plan = optimize(analysed, context);
  const scanPlans = new Map<Scan['output'], ScanPlan>();
  for (const scan of fileScansOf(plan)) scanPlans.set(scan.output, await files.planScan(scan));
  const inPlace = options.partitions === undefined && isBrief(plan, [...scanPlans.values()]);
  const scans = new Map<number, ScanPlan>();
  const stages = planStages(plan, {
    settings: query.settings,
    workers: inPlace ? 1 : options.workers,
    partitions: options.partitions,
    memoryLimit: options.memoryLimit,
    scanPartitions(scan) {
      const scanPlan = required(scanPlans.get(scan.output));
      scans.set(scan.scanId, scanPlan);
      return scanPlan.count;
    },
  });
  return { schema, settings: query.settings, stages, scans, inPlace };
}

function fileScansOf(plan: LogicalPlan): Scan[] {
  const scans: Scan[] = [];
  somePlan(plan, (node) => {
    if (node.kind === 'scan' && node.source.kind === 'files') scans.push(node);
    return false;
  });
  return scans;
}

function isBrief(plan: LogicalPlan, scans: readonly ScanPlan[]): boolean {
  const isLong = (node: LogicalPlan) =>
    estimateRows(node) > IN_PLACE_ROWS ||
    expressionsOf(node).some(isUnbounded) ||
    (node.kind === 'scan' &&
      node.source.kind === 'memory' &&
      node.source.chunks.reduce((sum, { bytes }) => sum + bytes.length, 0) > 4 * IN_PLACE_BYTES);
  return scans.reduce((sum, { bytes }) => sum + bytes, 0) <= IN_PLACE_BYTES && !somePlan(plan, isLong);
}

function required<Value>(value: Value | undefined): Value {
  if (value === undefined) throw internalError('Planning met files that it had not listed.');
  return value;
}
