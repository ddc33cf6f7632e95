import type { Parameters } from '#planner/analysis/bind-names';
import { PartwiseError, unsupported } from '#planner/errors';
import { maskSecrets } from '#planner/mask-secrets';
import type { Statement, UnresolvedPlan } from '#planner/plan/unresolved-plan';
import type { Settings } from '#planner/settings';
import { parseSchema } from '#planner/sql/parse';
import { quoteName } from '#planner/types/data-type';
import { isTableFormat } from '#worker/entry/tables';
import type { Backend, JobControl, Query } from '../backend/backend.js';
import type { Bind, Catalog } from './catalog.js';
import /* defer */ * as statements from './catalog-statement.js';
import /* defer */ * as remotely from './remote-statement.js';
import { columnRow, DESCRIBED_COLUMNS, noResult, resultOf } from './results.js';
import /* defer */ * as functions from './scripting/functions.js';
import /* defer */ * as listings from './scripting/list-functions.js';
import /* defer */ * as variables from './scripting/variables.js';
import type { Outcome } from './statement-queue.js';

/** Called in the statement's turn. What needs no files takes effect at once. */
export function runStatement(
  statement: Exclude<Statement, { kind: 'executeImmediate' }>,
  catalog: Catalog,
  parameters: Parameters | undefined,
): Outcome {
  const bind: Bind = (plan) => catalog.bind(plan, parameters);
  switch (statement.kind) {
    case 'query': {
      const { origin } = statement;
      const plan = bind(statement.query);
      if (origin) catalog.sqlTexts.set(plan, maskSecrets(origin.source.text.slice(origin.start, origin.end)));
      return plan;
    }
    case 'createView':
      return createView(statement, catalog, Object.assign(bind(statement.query), { isView: true }));
    case 'set':
      return set(statement, catalog);
    case 'reset': {
      const { key } = statement;
      const kept = Object.entries(catalog.settings.config).filter(([name]) => key !== undefined && name !== key);
      catalog.configure({ ...catalog.initialConfig, ...Object.fromEntries(kept) });
      return noResult();
    }
    case 'describe':
      return describe(statement, catalog, bind);
    case 'explain':
      return about(bind(statement.query), catalog, 'plan string not null', async (query, backend, control) => [
        [await backend.explain(query, control)],
      ]);
    case 'catalog':
      return statements.catalogStatement(statement, catalog, bind);
    case 'declare':
      return variables.declareVariables(statement, catalog, bind);
    case 'setVariables':
      return variables.setVariables(statement, catalog, bind);
    case 'dropVariable':
      return variables.dropVariable(statement, catalog);
    case 'createFunction':
      return statement.temporary
        ? functions.createTemporary(statement, catalog, parameters)
        : functions.createPermanent(statement, catalog, bind);
    case 'dropFunction':
      return functions.dropFunction(statement, catalog, bind);
    case 'describeFunction':
      return listings.describeFunction(statement, catalog, bind);
    case 'showFunctions':
      return listings.showFunctions(statement, catalog, bind);
  }
}

/** A result that tells of a plan. That may read files, so it is worked out only if an action runs on it. */
function about(
  plan: UnresolvedPlan,
  catalog: Catalog,
  ddl: string,
  rows: (query: Query, backend: Backend, control: JobControl) => Promise<readonly unknown[]>,
): UnresolvedPlan {
  const query = catalog.queryOf(plan);
  return catalog.tableLater(parseSchema(ddl), async (backend, control) => {
    await catalog.complete(query, backend, control);
    return rows(query, backend, control);
  });
}

function describe(statement: Extract<Statement, { kind: 'describe' }>, catalog: Catalog, bind: Bind): Outcome {
  const { query, ofTable, origin } = statement;
  const bound = bind(query);
  if (query.kind === 'table' && !query.options && ofTable) {
    const { child } = bound as Extract<UnresolvedPlan, { kind: 'closed' }>;
    if (catalog.options.remote !== undefined && child.kind === 'table')
      return remotely.onSpark(statement, catalog, bind);
    const isTable =
      child.kind === 'files' ? isTableFormat(child.reference.format) : child.kind === 'table' && catalog.hasTables;
    if ((isTable || ofTable.column) && catalog.options.remote === undefined)
      return statements.onTables(catalog, origin, (commands, run) => commands.describe(query.name, ofTable, run));
  }
  if (ofTable?.column) throw unsupported('DESCRIBE of one column here', origin);
  return about(bound, catalog, DESCRIBED_COLUMNS, async (query, backend, control) =>
    (await backend.schema(query, control)).map(columnRow),
  );
}

function createView(
  { name, replace, ifNotExists, origin }: Extract<Statement, { kind: 'createView' }>,
  catalog: Catalog,
  view: UnresolvedPlan,
): UnresolvedPlan {
  const { views } = catalog;
  const key = name.toLowerCase();
  const previous = views.get(key);
  if (previous && ifNotExists) return noResult();
  if (previous && !replace) {
    const reason = `The view ${quoteName(name)} already exists. Use CREATE OR REPLACE, or drop it first.`;
    throw new PartwiseError('TEMP_TABLE_OR_VIEW_ALREADY_EXISTS', reason, { origin });
  }
  views.set(key, view);
  // Checking the view may read files, so it happens only if an action runs on the statement's result.
  return catalog.tableLater([], async (backend, control) => {
    try {
      const query = catalog.queryOf(view);
      await catalog.complete(query, backend, control);
      await backend.schema(query, control);
      return [];
    } catch (error) {
      if (views.get(key) === view && previous) views.set(key, previous);
      else if (views.get(key) === view) views.delete(key);
      throw error;
    }
  });
}

function set({ key, value, origin }: Extract<Statement, { kind: 'set' }>, catalog: Catalog): UnresolvedPlan {
  if (key !== undefined && value !== undefined && catalog.variables.size > 0)
    variables.refuseVariable(key, catalog, origin);
  if (key !== undefined && value !== undefined) catalog.configure({ ...catalog.settings.config, [key]: value });
  const current = effectiveConfig(catalog.settings);
  const keys = key === undefined ? [...current.keys()].sort() : [key];
  return resultOf(
    'key string not null, value string not null',
    keys.map((each) => [each, current.get(each) ?? '<undefined>']),
  );
}

const effectiveConfig = ({ ansi, timeZone, threeValuedExists, config }: Settings) =>
  new Map([
    ['spark.sql.ansi.enabled', String(ansi)],
    ['spark.sql.session.timeZone', timeZone],
    ['spark.sql.legacy.followThreeValuedLogicInArrayExists', String(threeValuedExists)],
    ...Object.entries(config),
  ]);
