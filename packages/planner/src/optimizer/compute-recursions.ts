import { PartwiseError } from '../errors.js';
import type { LogicalPlan } from '../plan/logical-plan.js';
import { type RecursiveTable, recursiveTableOf } from '../plan/recursion.js';
import { isSharedScan, mapPlans } from '../plan/shared-plan.js';
import type { MemoryTable, Source } from '../plan/source.js';
import { inputsOf, transformPlanUp } from '../plan/walk-plan.js';

type Chunks = MemoryTable['chunks'];

/** Optimizes and runs a plan, its own recursions included, and keeps the rows in memory. */
export type RunPlan = (plan: LogicalPlan) => Promise<Chunks>;

/** Runs the recursive CTEs of an optimized plan, a level at a time, and puts their rows in their place. */
export async function computeRecursions(plan: LogicalPlan, run: RunPlan): Promise<LogicalPlan> {
  const computed = new Map<Source, MemoryTable>();
  for (const [table, wanted] of rowsWanted(plan, Infinity, new Map(), new Set())) {
    const { anchor, step, previous } = table;
    const next = (chunks: Chunks) => run(withSources(step, new Map([[previous, { ...previous, chunks }]])));
    computed.set(table, { ...previous, chunks: await allLevels(table, await run(anchor), next, wanted) });
  }
  return computed.size === 0 ? plan : mapPlans(plan, (each) => withSources(each, computed));
}

/** A LIMIT stops a recursion that would not stop by itself. */
function rowsWanted(plan: LogicalPlan, wanted: number, found: Map<RecursiveTable, number>, seen: Set<Source>) {
  const table = recursiveTableOf(plan);
  if (table) found.set(table, Math.max(wanted, found.get(table) ?? 0));
  if (isSharedScan(plan) && !seen.has(plan.source))
    rowsWanted(plan.source.plan, Infinity, found, seen.add(plan.source));
  const below = plan.kind === 'limit' ? plan.limit + plan.offset : plan.kind === 'project' ? wanted : Infinity;
  for (const input of inputsOf(plan)) rowsWanted(input, below, found, seen);
  return found;
}

async function allLevels(
  table: RecursiveTable,
  first: Chunks,
  next: (level: Chunks) => Promise<Chunks>,
  wanted: number,
) {
  const { maxLevels, maxRows, origin } = table;
  const levels: Chunks[] = [];
  let total = 0;
  for (let level = first; level.some(({ rowCount }) => rowCount > 0); level = await next(level)) {
    if (levels.push(level) > maxLevels) {
      const reason = `The recursion has not ended after ${maxLevels} levels. Raise spark.sql.cteRecursionLevelLimit, or add MAX RECURSION LEVEL.`;
      throw new PartwiseError('RECURSION_LEVEL_LIMIT_EXCEEDED', reason, { origin });
    }
    total += level.reduce((sum, { rowCount }) => sum + rowCount, 0);
    if (Math.min(total, wanted) > maxRows) {
      const reason = `The recursion gives more than ${maxRows} rows. Raise spark.sql.cteRecursionRowLimit, or add a LIMIT.`;
      throw new PartwiseError('RECURSION_ROW_LIMIT_EXCEEDED', reason, { origin });
    }
    if (total >= wanted) break;
  }
  return levels.flat();
}

function withSources(plan: LogicalPlan, tables: ReadonlyMap<Source, MemoryTable>): LogicalPlan {
  return transformPlanUp(plan, (node) => {
    if (node.kind !== 'scan') return node;
    // A recursion inside another may read the outer one's level.
    const inner = recursiveTableOf(node);
    const source =
      tables.get(node.source) ??
      (inner && { ...inner, anchor: withSources(inner.anchor, tables), step: withSources(inner.step, tables) });
    return source ? { ...node, source } : node;
  });
}
