import { type AnalysisContext, analyse } from '#planner/analysis/analyse';
import { fileReferences } from '#planner/analysis/bind-names';
import { BehindCache } from '#planner/analysis/relation';
import { internalError } from '#planner/errors';
import { callSite } from '#planner/functions/resolve-call';
import type { CallSite } from '#planner/functions/signature';
import { addStatistics, type FindStatistics } from '#planner/optimizer/add-statistics';
import { optimizeByCost } from '#planner/optimizer/optimize';
import type { Stage } from '#planner/physical/physical-plan';
import { type PlanningOptions, planStages } from '#planner/physical/plan-stages';
import { StagePlanner } from '#planner/physical/stage-planner';
import type { LogicalPlan, Scan } from '#planner/plan/logical-plan';
import { allNodes } from '#planner/plan/shared-plan';
import type { FileReference, FileSource } from '#planner/plan/source';
import { refuseUnimplementedSettings } from '#planner/refuse-settings';
import type { Settings } from '#planner/settings';
import type { Schema } from '#planner/types/data-type';
import type { ScanPlan } from '#worker/entry/tables';
import type { Query } from '../backend/backend.js';
import { isBriefPlan } from './brief-work.js';
import { briefEvaluator } from './evaluate-briefly.js';
import type { LocalJob } from './local-job.js';
import type { CachedParts } from './result-cache.js';

export interface AnalysedQuery {
  readonly analysed: LogicalPlan;
  readonly schema: Schema;
  readonly sources: ReadonlyMap<FileReference, FileSource>;
  readonly context: AnalysisContext;
  readonly site: CallSite;
}

export interface PlannedQuery extends Pick<AnalysedQuery, 'schema' | 'sources'> {
  readonly settings: Settings;
  readonly stages: readonly Stage[];
  /** For the choices that wait until a stage's inputs have ended. */
  readonly planner: StagePlanner;
  /** For each scan of files, by its `scanId`. */
  readonly scans: ReadonlyMap<number, ScanPlan>;
  /** Whether to run on the main thread. */
  readonly inPlace: boolean;
}

/** How planning reaches files. */
export interface QueryFiles {
  /** In microseconds. Like the files, it is the same for all the queries of a job. */
  readonly now: number;
  describe(reference: FileReference): Promise<FileSource>;
  statistics: FindStatistics;
  planScan(scan: Scan): Promise<ScanPlan>;
}

export async function analyseQuery(
  query: Query,
  files: QueryFiles,
  job: LocalJob,
  cached?: CachedParts,
): Promise<AnalysedQuery> {
  const { plan, settings, userFunctions, tables } = query;
  refuseUnimplementedSettings(settings);
  const sources = new Map<FileReference, FileSource>();
  for (const reference of fileReferences(plan, tables)) {
    sources.set(reference, cached?.sources.get(reference) ?? (await files.describe(reference)));
  }
  const context: AnalysisContext = {
    settings,
    userFunctions,
    foundTables: tables,
    now: files.now,
    evaluate: briefEvaluator(),
    sourceOf: (reference) => required(sources.get(reference)),
    cachedRows: (node) => cached?.tables.get(node),
  };
  try {
    const analysed = await job.runPass(() => analyse(plan, context));
    const schema = analysed.output.map(({ name, type, nullable, declaredType }) => ({
      name,
      type,
      nullable,
      ...(declaredType && { declaredType }),
    }));
    return { analysed, schema, sources, context, site: callSite(context, { name: 'the query' }) };
  } catch (error) {
    if (!(error instanceof BehindCache)) throw error;
    // The files must then be read after all, and may have changed since the rows were cached.
    return analyseQuery(query, files, job);
  }
}

/** `optimized` is the query's plan, or a part of it. */
export async function planQuery(
  optimized: LogicalPlan,
  { schema, sources, context, site }: AnalysedQuery,
  files: QueryFiles,
  { options, runPass }: LocalJob,
): Promise<PlannedQuery> {
  const { settings } = context;
  const measured = await addStatistics(optimized, (source, names) => files.statistics(source, names));
  const plan = await optimizeByCost(measured, site, runPass);
  const scanPlans = new Map<Scan['output'], ScanPlan>();
  for (const scan of fileScansOf(plan)) scanPlans.set(scan.output, await files.planScan(scan));
  const fileBytes = [...scanPlans.values()].reduce((sum, { bytes }) => sum + bytes, 0);
  const isRemote = [...scanPlans.values()].some((scan) => scan.isRemote);
  const inPlace = options.partitions === undefined && !isRemote && (await runPass(() => isBriefPlan(plan, fileBytes)));
  const scans = new Map<number, ScanPlan>();
  const planning: PlanningOptions = {
    site,
    workers: inPlace ? 1 : options.workers,
    partitions: options.partitions,
    memoryLimit: options.memoryLimit,
    scanPartitions(scan) {
      const scanPlan = required(scanPlans.get(scan.output));
      scans.set(scan.scanId, scanPlan);
      return scanPlan.count;
    },
  };
  const [stages, planner] = [await runPass(() => planStages(plan, planning)), new StagePlanner(planning)];
  return { schema, settings, sources, stages, planner, scans, inPlace };
}

const fileScansOf = (plan: LogicalPlan) =>
  allNodes(plan).filter((node): node is Scan => node.kind === 'scan' && node.source.kind === 'files');

function required<Value>(value: Value | undefined): Value {
  if (value === undefined) throw internalError('Planning met files that it had not listed.');
  return value;
}
