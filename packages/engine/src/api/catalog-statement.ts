// The way from a statement to the code in tables/, which is loaded only for one that needs it.
import { locate, type Origin, PartwiseError } from '#planner/errors';
import { mapCatalogCommand, writesFiles } from '#planner/plan/catalog-command';
import type { UnresolvedExpression } from '#planner/plan/unresolved-expression';
import type { Statement, UnresolvedPlan } from '#planner/plan/unresolved-plan';
import { quoteParts } from '#planner/suggest-names';
import type { Bind, Catalog } from './catalog.js';
import /* defer */ * as remotely from './remote-statement.js';
import { noResult } from './results.js';
import type { Outcome } from './statement-queue.js';
import type { StatementRun } from './tables/statement-run.js';

type Commands = typeof import('./tables/run-command.js');

export const onTables =
  (
    catalog: Catalog,
    origin: Origin | undefined,
    work: (commands: Commands, run: StatementRun) => Promise<UnresolvedPlan>,
  ): Outcome =>
  async ({ local }, control) => {
    const commands = await import('./tables/run-command.js');
    try {
      return await work(commands, await commands.StatementRun.begin(catalog, local, control));
    } catch (error) {
      throw control.signal.aborted ? error : locate(error, origin);
    }
  };

export function catalogStatement(
  statement: Extract<Statement, { kind: 'catalog' }>,
  catalog: Catalog,
  bind: Bind,
): Outcome {
  const { command: unbound, origin } = statement;
  const { remote, allowedFolders } = catalog.options;
  // A confined session reaches no further than its temporary views.
  const isOnSpark = remote !== undefined && !(allowedFolders && ['drop', 'showRelations'].includes(unbound.kind));
  if (unbound.kind === 'drop') {
    // DROP TABLE drops a temporary view in Spark too.
    const { name, ifExists } = unbound;
    const isElsewhere = catalog.hasTables || isOnSpark;
    if (catalog.views.delete(name.join('.').toLowerCase()) || (ifExists && !isElsewhere)) return noResult();
    if (!isElsewhere)
      throw new PartwiseError('TABLE_OR_VIEW_NOT_FOUND', `There is no table or view named ${quoteParts(name)}.`, {
        origin,
      });
  }
  if (isOnSpark) return remotely.commandOnSpark(statement, catalog, bind);
  // These two may turn out to have nothing to write.
  if (writesFiles(unbound) && unbound.kind !== 'drop' && unbound.kind !== 'rename') catalog.checkMayWrite(origin);

  const parts: UnresolvedPlan[] = [];
  const plan = (part: UnresolvedPlan) => {
    const bound = bind(part) as Extract<UnresolvedPlan, { kind: 'closed' }>;
    parts.push(bound);
    return bound.child;
  };
  const expression = (condition: UnresolvedExpression) =>
    (plan({ kind: 'filter', child: { kind: 'oneRow' }, condition }) as Extract<UnresolvedPlan, { kind: 'filter' }>)
      .condition;
  const command = mapCatalogCommand(unbound, { plan, expression });

  return onTables(catalog, origin, async ({ runCommand }, run) => {
    for (const part of parts) await run.prepared(part);
    return runCommand(command, run, bind);
  });
}
