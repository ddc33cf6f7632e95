// With `remote`, the catalog is Spark's. Temporary views, variables and functions stay here, and travel with each statement.
import { PartwiseError } from '#planner/errors';
import { type CatalogCommand, mapCatalogCommand, writesFiles } from '#planner/plan/catalog-command';
import { selectOf } from '#planner/plan/scripting';
import type { Statement, Template, UnresolvedPlan } from '#planner/plan/unresolved-plan';
import { parseQuery } from '#planner/sql/parse';
import { formatInSql } from '#worker/entry/tables';
import type { Backend, JobControl, Query } from '../backend/backend.js';
import { requireWholePath } from '../backend/whole-path.js';
import { toObjects } from '../results/to-objects.js';
import type { Bind, Catalog } from './catalog.js';
import { noResult, table } from './results.js';
import type { Outcome } from './statement-queue.js';
import { cachedView } from './tables/cache-table.js';
import { temporaryViews } from './tables/show.js';

type With = Extract<UnresolvedPlan, { kind: 'with' }>;
type OnCatalog = Extract<Statement, { kind: 'catalog' }>;

export function commandOnSpark(statement: OnCatalog, catalog: Catalog, bind: Bind): Outcome {
  const { command } = statement;
  if (command.kind === 'use') return use(command.name, catalog);
  if (command.kind === 'cache' && command.rows) {
    catalog.views.set(cachedView(command.name, catalog), bind(command.rows));
    return noResult();
  }
  const isOfView = 'name' in command && command.name && catalog.views.has(command.name.join('.').toLowerCase());
  if (isOfView && ['cache', 'uncache', 'refresh'].includes(command.kind)) return noResult();
  if (writesFiles(command)) catalog.checkMayWrite(statement.origin);
  for (const path of pathsOf(command)) requireWholePath(path);
  const more = command.kind === 'showRelations' ? temporaryViews(catalog, command.pattern) : [];
  return onSpark(statement, catalog, bind, more);
}

/** Sends the statement as it was written, but for its parts. `more` rows follow those that Spark gives. */
export function onSpark(statement: Statement, catalog: Catalog, bind: Bind, more: readonly unknown[] = []): Outcome {
  refuseConfined(catalog);
  const written = statement.template?.() ?? [];
  const leading = statement.kind === 'catalog' ? leadingWith(statement) : undefined;
  // As CTEs, the parts are bound and translated together, and see those of a WITH before an INSERT.
  const tables = written
    .filter((piece) => typeof piece !== 'string')
    .map(({ plan }, i) => ({ name: leading?.tables[i]?.name ?? `part ${i}`, query: plan }));
  const plan = bind({ kind: 'with', tables, recursive: leading?.recursive ?? false, child: selectOf([]) });
  const bound = [...(plan as { child: With }).child.tables];
  const template: Template = written.map((piece) =>
    typeof piece === 'string' ? piece : { ...piece, plan: bound.shift()?.query ?? piece.plan },
  );
  const query = { ...catalog.queryOf(plan), template };
  return async (backend, control) => {
    const { schema, rows } = await run(query, catalog, backend, control);
    return table(schema, [...rows, ...more]);
  };
}

export function refuseConfined({ options }: Catalog): void {
  if (!options.allowedFolders) return;
  throw new PartwiseError('INSUFFICIENT_PERMISSIONS', "A session with allowedFolders may not use Spark's catalog.");
}

/** Spark says where the name leads, since it may be that of a catalog. */
function use(name: readonly string[], catalog: Catalog): Outcome {
  refuseConfined(catalog);
  const query = catalog.queryOf(parseQuery('SELECT current_catalog(), current_schema()'));
  const uses = [...(query.settings.uses?.slice(0, 1) ?? []), name];
  return async (backend, control) => {
    const { rows } = await run({ ...query, settings: { ...query.settings, uses } }, catalog, backend, control);
    const [current, database] = rows[0] as string[];
    const found = [[current], ...(database ? [[current, ...catalog.namePartsOf(database)]] : [])];
    catalog.settings = { ...catalog.settings, database, uses: found };
    return noResult();
  };
}

async function run(query: Query, catalog: Catalog, backend: Backend, control: JobControl) {
  await catalog.complete(query, backend, control);
  const result = await backend.collect(query, () => {}, control);
  return { schema: result.schema, rows: (await toObjects(result, 'bigint', control.signal)).map(Object.values) };
}

function leadingWith({ command, origin }: OnCatalog): With | undefined {
  let found: With | undefined;
  const plan = (part: UnresolvedPlan) => {
    if (part.kind === 'with' && part.origin?.start === origin?.start) found = part;
    return part;
  };
  mapCatalogCommand(command, { plan, expression: (part) => part });
  return found;
}

function pathsOf(command: CatalogCommand): string[] {
  if (command.kind === 'several') return command.commands.flatMap(pathsOf);
  if (command.kind === 'writeDirectory') return [command.path];
  const target = 'table' in command ? command.table : [];
  const own = typeof target === 'string' ? [target] : target.length === 2 && formatInSql(target[0]) ? [target[1]] : [];
  return 'location' in command && command.location !== undefined ? [...own, command.location] : own;
}
