import type { MemoryTable } from '#planner/plan/source';
import type { UnresolvedPlan } from '#planner/plan/unresolved-plan';

/** The plans whose rows are to be kept, and those rows once they are computed. */
export class ResultCache {
  private readonly entries = new WeakMap<UnresolvedPlan, { table?: Promise<MemoryTable> }>();

  set(plan: UnresolvedPlan, cached: boolean): void {
    if (!cached) this.entries.delete(plan);
    else if (!this.entries.has(plan)) this.entries.set(plan, {});
  }
}
