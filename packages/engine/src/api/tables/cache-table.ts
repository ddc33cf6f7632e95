import { PartwiseError } from '#planner/errors';
import type { NameParts } from '#planner/plan/catalog-command';
import type { UnresolvedPlan } from '#planner/plan/unresolved-plan';
import { parseExpression } from '#planner/sql/parse';
import { quoteParts } from '#planner/suggest-names';
import type { Catalog } from '../catalog.js';
import type { Command, StatementRun } from './statement-run.js';

const planOf = (name: NameParts, run: StatementRun) =>
  run.temporaryView(name) ?? run.tables.found(run.relation(name)).plan;

/** The key of the temporary view that CACHE TABLE ... AS makes. */
export function cachedView(name: NameParts, { views }: Catalog): string {
  if (name.length > 1)
    throw new PartwiseError('TEMP_VIEW_NAME_TOO_MANY_NAME_PARTS', "A temporary view's name has only one part.");
  const key = name[0].toLowerCase();
  if (!views.has(key)) return key;
  throw new PartwiseError('TEMP_TABLE_OR_VIEW_ALREADY_EXISTS', `The view ${quoteParts(name)} exists already.`);
}

export async function cache({ name, rows, isLazy }: Command<'cache'>, run: StatementRun): Promise<void> {
  const { catalog, backend, query } = run;
  const view = rows && cachedView(name, catalog);
  const plan: UnresolvedPlan = rows ? { kind: 'closed', child: rows, settings: query.settings } : planOf(name, run);
  const named = rows ? plan : catalog.bind({ kind: 'table', name });
  backend.setCached(plan, true);
  if (isLazy) await run.schemaOf(named);
  else await run.rowsOf({ kind: 'select', child: named, items: [parseExpression('count(*)')] });
  if (view) catalog.views.set(view, plan);
}

export function uncache({ name, ifExists }: Command<'uncache'>, run: StatementRun): void {
  if (name && ifExists && !run.temporaryView(name) && !run.contents.relation(run.nameOf(name))) return;
  const plans = name ? [planOf(name, run)] : [...run.catalog.views.values(), ...run.tables.knownPlans];
  for (const plan of plans) run.backend.setCached(plan, false);
}
