import { PartwiseError, unsupported } from '#planner/errors';
import { COMMAND_RESULTS, isReadOnly, mapCommand } from '#planner/plan/table-change';
import type { UnresolvedExpression } from '#planner/plan/unresolved-expression';
import type { Statement, UnresolvedPlan } from '#planner/plan/unresolved-plan';
import { parseSchema } from '#planner/sql/parse';
import { formatInSql } from '#worker/entry/tables';
import type { Catalog } from './catalog.js';
import { tableFromRows } from './from-rows.js';
import type { Outcome } from './statement-queue.js';

export function tableStatement(
  { reference, command: unbound, origin }: Extract<Statement, { kind: 'onTable' }>,
  catalog: Catalog,
  bind: (plan: UnresolvedPlan) => UnresolvedPlan,
): Outcome {
  const query = catalog.queryOf({ kind: 'oneRow' });
  if (query.accessTo(reference).allowedFolders && !isReadOnly(unbound))
    throw new PartwiseError('INSUFFICIENT_PERMISSIONS', 'SQL may not write in a session with allowedFolders.', {
      origin,
    });
  const format = reference.format && formatInSql(reference.format, origin);
  if (reference.format !== undefined && !format) throw unsupported('tables in a catalog', origin);

  const parts: UnresolvedPlan[] = [];
  const plan = (part: UnresolvedPlan) => {
    const bound = bind(part) as Extract<UnresolvedPlan, { kind: 'closed' }>;
    parts.push(bound);
    return bound.child;
  };
  const expression = (condition: UnresolvedExpression) =>
    (plan({ kind: 'filter', child: query.plan, condition }) as Extract<UnresolvedPlan, { kind: 'filter' }>).condition;
  const command = mapCommand(unbound, { plan, expression });

  return async (backend, control) => {
    if (backend !== backend.local) throw unsupported('statements on tables with --remote', origin);
    for (const part of parts) await catalog.complete({ ...query, plan: part }, backend, control);
    const rows = await backend.local.command(query, { ...reference, format }, command, control);
    const ddl = COMMAND_RESULTS[command.kind];
    return { kind: 'memory', table: tableFromRows(rows, ddl ? parseSchema(ddl) : [], query.settings.timeZone) };
  };
}
