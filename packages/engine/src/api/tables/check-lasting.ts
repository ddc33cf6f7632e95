import { unknownTables } from '#planner/analysis/bind-names';
import { PartwiseError } from '#planner/errors';
import type { UnresolvedPlan } from '#planner/plan/unresolved-plan';
import { quoteParts } from '#planner/suggest-names';
import type { Schema } from '#planner/types/data-type';
import type { Query } from '../../backend/backend.js';
import type { Bind } from '../catalog.js';
import type { StatementRun } from './statement-run.js';

interface LastingSql {
  /** Such as "The view `v`". */
  readonly subject: string;
  planOf(bind: Bind): UnresolvedPlan;
  /** Sees what the plan's names were found to be, before it is analysed. */
  inspect(query: Query): void;
}

/** Analyses SQL that is to go in the warehouse, and gives the columns that it has for any session. */
export async function checkLasting(
  { subject, planOf, inspect }: LastingSql,
  run: StatementRun,
  bind: Bind,
): Promise<Schema> {
  const temporary = (what: string) =>
    new PartwiseError('INVALID_TEMP_OBJ_REFERENCE', `${subject} outlasts the session, so it cannot use ${what}.`);
  try {
    const plan = planOf((part) => run.catalog.bindStored(part, run.query.settings));
    const used = unknownTables(plan).find((parts) => run.temporaryView(parts));
    if (used) throw temporary(`the temporary view ${quoteParts(used)}`);
    const query = await run.prepared(plan);
    inspect(query);
    return await run.backend.schema({ ...query, userFunctions: new Map() }, run.control);
  } catch (error) {
    if (!(error instanceof PartwiseError && /^UN(RESOLV|BOUND)/.test(error.code))) throw error;
    await run.schemaOf(planOf(bind));
    throw temporary('a parameter, a variable or a temporary function');
  }
}
