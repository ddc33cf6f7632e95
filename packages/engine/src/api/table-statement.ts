import { PartwiseError, unsupported } from '#planner/errors';
import { COMMAND_RESULTS, isReadOnly, mapCommand } from '#planner/plan/table-change';
import type { UnresolvedExpression } from '#planner/plan/unresolved-expression';
import type { Statement, UnresolvedPlan } from '#planner/plan/unresolved-plan';
import { parseSchema } from '#planner/sql/parse';
import { formatInSql } from '#worker/entry/tables';
import type { Backend, JobControl } from '../backend/backend.js';
import type { Catalog } from './catalog.js';

/** The plan of the statement's result. The statement runs once, when an action first needs that. */
export function tableStatement(
  { reference, command: unbound, origin }: Extract<Statement, { kind: 'onTable' }>,
  catalog: Catalog,
  bind: (plan: UnresolvedPlan) => UnresolvedPlan,
): UnresolvedPlan {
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

  const run = async (backend: Backend, control: JobControl) => {
    if (backend !== backend.local) throw unsupported('statements on tables with --remote', origin);
    for (const part of parts) await catalog.complete({ ...query, plan: part }, backend, control);
    return backend.local.command(query, { ...reference, format }, command, control);
  };
  const ddl = COMMAND_RESULTS[command.kind];
  let running: Promise<readonly unknown[]> | undefined;
  return catalog.tableLater(ddl ? parseSchema(ddl) : [], (backend, control) => {
    running ??= run(backend, control);
    return running;
  });
}
