import { type Origin, PartwiseError } from '../errors.js';
import type { CallContext, CallSite, Signature } from '../functions/signature.js';
import { MAX_PLAN_NODES, MAX_REPEATED_COLUMNS, tooComplex } from '../limits.js';
import type { FoundTables } from '../plan/found-tables.js';
import type { LogicalPlan } from '../plan/logical-plan.js';
import type { FileReference, FileSource, MemoryTable } from '../plan/source.js';
import type { UnresolvedPlan } from '../plan/unresolved-plan.js';
import type { Relation } from './relation.js';
import type { Correlation } from './subqueries/correlation.js';

export interface AnalysisContext extends CallContext {
  sourceOf(reference: FileReference): FileSource;
  readonly foundTables?: FoundTables;
  readonly userFunctions?: ReadonlyMap<string, Signature>;
  /** The SQL functions whose bodies enclose what is being resolved. */
  readonly callers?: readonly string[];
  /** Whether scans of files give `_metadata`. */
  readonly hasFileMetadata?: boolean;
  /** The rows of a plan that has been cached, with its columns in order. */
  cachedRows?(plan: UnresolvedPlan): MemoryTable | undefined;
}

/** What surrounds a part of a query. */
export interface Environment {
  readonly context: AnalysisContext;
  /** Builds the calls that analysis adds by itself. */
  readonly site: CallSite;
  /** The CTEs in reach, by lower-case name. */
  readonly tables: ReadonlyMap<string, () => Relation>;
  /** The enclosing query, in a subquery. */
  readonly outer?: Correlation;
  /** How many plan nodes enclose this part. */
  readonly depth: number;
  readonly progress: Progress;
}

/** Shared by the whole analysis. */
export interface Progress {
  /** What each plan has become, for names that point at one. A self-join resolves one plan twice. */
  readonly relations: Map<UnresolvedPlan, { readonly relation: Relation; readonly depth: number }[]>;
  nodeCount: number;
  repeatedColumns: number;
}

export const analysisError = (code: string, reason: string, origin?: Origin) =>
  new PartwiseError(code, reason, { origin });

export function countNode({ progress }: Environment): void {
  if (++progress.nodeCount > MAX_PLAN_NODES) {
    throw tooComplex(`The query has more than ${MAX_PLAN_NODES} steps once its views and CTEs are written out.`);
  }
}

/** For a step of a view or a CTE that the query has used before. */
export function countRepeat({ progress }: Environment, { output }: LogicalPlan): void {
  progress.repeatedColumns += output.length;
  if (progress.repeatedColumns > MAX_REPEATED_COLUMNS) {
    throw tooComplex(
      `The query repeats more than ${MAX_REPEATED_COLUMNS} columns once its views and CTEs are written out.`,
    );
  }
}
