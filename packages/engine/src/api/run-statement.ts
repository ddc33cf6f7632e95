import { PartwiseError } from '#planner/errors';
import { maskSecrets } from '#planner/mask-secrets';
import type { Statement, UnresolvedPlan } from '#planner/plan/unresolved-plan';
import type { Settings } from '#planner/settings';
import { BOOLEAN, field, quoteName, STRING, typeName } from '#planner/types/data-type';
import type { Bind, Catalog } from './catalog.js';
import { noResult, strings, table } from './results.js';
import { createFunction, dropFunction } from './scripting/functions.js';
import { describeFunction, showFunctions } from './scripting/list-functions.js';
import { declareVariables, dropVariable, refuseVariable, setVariables } from './scripting/variables.js';
import type { Outcome } from './statement-queue.js';
import { tableStatement } from './table-statement.js';

/** Called in the statement's turn. What needs no files takes effect at once. */
export function runStatement(
  statement: Exclude<Statement, { kind: 'executeImmediate' }>,
  catalog: Catalog,
  bind: Bind,
): Outcome {
  switch (statement.kind) {
    case 'query': {
      const { origin } = statement;
      const plan = bind(statement.query);
      if (origin) catalog.sqlTexts.set(plan, maskSecrets(origin.source.text.slice(origin.start, origin.end)));
      return plan;
    }
    case 'createView':
      return createView(statement, catalog, Object.assign(bind(statement.query), { isView: true }));
    case 'dropView':
      if (catalog.views.delete(statement.name.toLowerCase()) || statement.ifExists) return noResult();
      throw new PartwiseError('TABLE_OR_VIEW_NOT_FOUND', `There is no view ${quoteName(statement.name)}.`, {
        origin: statement.origin,
      });
    case 'set':
      return set(statement, catalog);
    case 'reset': {
      const { key } = statement;
      const kept = Object.entries(catalog.settings.config).filter(([name]) => key !== undefined && name !== key);
      catalog.configure({ ...catalog.initialConfig, ...Object.fromEntries(kept) });
      return noResult();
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
      return showViews(catalog);
    case 'declare':
      return declareVariables(statement, catalog, bind);
    case 'setVariables':
      return setVariables(statement, catalog, bind);
    case 'dropVariable':
      return dropVariable(statement, catalog);
    case 'createFunction':
      return createFunction(statement, catalog, bind);
    case 'dropFunction':
      return dropFunction(statement, catalog);
    case 'describeFunction':
      return describeFunction(statement, catalog);
    case 'showFunctions':
      return showFunctions(statement, catalog);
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
  if (previous && ifNotExists) return noResult();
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

function set({ key, value, origin }: Extract<Statement, { kind: 'set' }>, catalog: Catalog): UnresolvedPlan {
  if (key !== undefined && value !== undefined) refuseVariable(key, catalog, origin);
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
