import { PartwiseError } from '#planner/errors';
import { functionNames } from '#planner/functions/registry';
import { maskSecrets } from '#planner/mask-secrets';
import type { Statement, UnresolvedPlan } from '#planner/plan/unresolved-plan';
import type { Settings } from '#planner/settings';
import { BOOLEAN, field, quoteName, type Schema, STRING, typeName } from '#planner/types/data-type';
import type { Catalog } from './catalog.js';
import { tableFromRows } from './from-rows.js';
import type { Outcome } from './statement-queue.js';
import { tableStatement } from './table-statement.js';

type Bind = (plan: UnresolvedPlan) => UnresolvedPlan;

const strings = (...names: string[]) => names.map((name) => field(name, STRING, false));
const table = (schema: Schema, rows: readonly unknown[]): UnresolvedPlan => ({
  kind: 'memory',
  table: tableFromRows(rows, schema, 'UTC'),
});

/** Called in the statement's turn. What needs no files takes effect at once. */
export function runStatement(statement: Statement, catalog: Catalog, bind: Bind): Outcome {
  switch (statement.kind) {
    case 'query': {
      const { origin } = statement;
      const plan = bind(statement.query);
      if (origin) catalog.sqlTexts.set(plan, maskSecrets(origin.source.text.slice(origin.start, origin.end)));
      return plan;
    }
    case 'createView':
      return createView(statement, catalog, bind(statement.query));
    case 'dropView':
      if (catalog.views.delete(statement.name.toLowerCase()) || statement.ifExists) return table([], []);
      throw new PartwiseError('TABLE_OR_VIEW_NOT_FOUND', `There is no view ${quoteName(statement.name)}.`, {
        origin: statement.origin,
      });
    case 'set':
      return set(statement, catalog);
    case 'reset': {
      const { key } = statement;
      const kept = Object.entries(catalog.settings.config).filter(([name]) => key !== undefined && name !== key);
      catalog.configure({ ...catalog.initialConfig, ...Object.fromEntries(kept) });
      return table([], []);
    }
    case 'describe': {
      const query = catalog.queryOf(bind(statement.query));
      return catalog.tableLater(
        [...strings('col_name', 'data_type'), field('comment', STRING)],
        async (backend, control) =>
          (await backend.schema(query, control)).map(({ name, type }) => [name, typeName(type), null]),
      );
    }
    case 'explain': {
      const query = catalog.queryOf(bind(statement.query));
      return catalog.tableLater(strings('plan'), async (backend, control) => [[await backend.explain(query, control)]]);
    }
    case 'onTable':
      return tableStatement(statement, catalog, bind);
    case 'show':
      return statement.what === 'views' ? showViews(catalog) : showFunctions(catalog);
  }
}

function createView(
  { name, replace, ifNotExists, origin }: Extract<Statement, { kind: 'createView' }>,
  catalog: Catalog,
  view: UnresolvedPlan,
): UnresolvedPlan {
  const { views } = catalog;
  const key = name.toLowerCase();
  const previous = views.get(key);
  if (previous && ifNotExists) return table([], []);
  if (previous && !replace) {
    const reason = `The view ${quoteName(name)} already exists. Use CREATE OR REPLACE, or drop it first.`;
    throw new PartwiseError('TEMP_TABLE_OR_VIEW_ALREADY_EXISTS', reason, { origin });
  }
  views.set(key, view);
  // Checking the view may read files, so it happens only if an action runs on the statement's result.
  return catalog.tableLater([], async (backend, control) => {
    try {
      await backend.schema(catalog.queryOf(view), control);
      return [];
    } catch (error) {
      if (views.get(key) === view && previous) views.set(key, previous);
      else if (views.get(key) === view) views.delete(key);
      throw error;
    }
  });
}

function set({ key, value }: Extract<Statement, { kind: 'set' }>, catalog: Catalog): UnresolvedPlan {
  if (key !== undefined && value !== undefined) catalog.configure({ ...catalog.settings.config, [key]: value });
  const current = effectiveConfig(catalog.settings);
  const keys = key === undefined ? [...current.keys()].sort() : [key];
  return table(
    strings('key', 'value'),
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

const showViews = ({ views }: Catalog) =>
  table(
    [...strings('namespace', 'viewName'), field('isTemporary', BOOLEAN, false)],
    [...views.keys()].sort().map((name) => ['', name, true]),
  );

const showFunctions = ({ userFunctions }: Catalog) =>
  table(
    strings('function'),
    [...new Set([...functionNames(), ...userFunctions.keys()])].sort().map((name) => [name]),
  );
