import type { Parameters } from '#planner/analysis/bind-names';
import { locate, type Origin, PartwiseError } from '#planner/errors';
import { isBuiltIn } from '#planner/functions/registry';
import type { FunctionStatement } from '#planner/plan/scripting';
import { quoteParts } from '#planner/suggest-names';
import type { Bind, Catalog } from '../catalog.js';
import { onTables } from '../catalog-statement.js';
import /* defer */ * as remotely from '../remote-statement.js';
import { noResult } from '../results.js';
import type { Outcome } from '../statement-queue.js';
import { alreadyExists, callsItself, checkDataAccess, trialOf, unknownFunction } from './check-function.js';

type Node<Kind> = Extract<FunctionStatement, { kind: Kind }> & { readonly origin?: Origin };

const isNotSql = (name: string, { userFunctions }: Catalog) => isBuiltIn(name) || userFunctions.has(name);

export function createPermanent(statement: Node<'createFunction'>, catalog: Catalog, bind: Bind): Outcome {
  if (catalog.options.remote !== undefined) return remotely.onSpark(statement, catalog, bind);
  return onTables(catalog, statement.origin, ({ functions }, run) =>
    functions.createFunction(statement, run, bind).then(noResult),
  );
}

export function createTemporary(
  { definition, ifExists, origin }: Node<'createFunction'>,
  catalog: Catalog,
  parameters: Parameters | undefined,
): Outcome {
  const [name] = definition.name;
  const { functions, settings } = catalog;
  const previous = functions.get(name);
  if (ifExists === 'error' && (previous || isNotSql(name, catalog))) throw alreadyExists(definition, origin);
  if (isNotSql(name, catalog)) {
    const reason = `${quoteParts([name])} is not a SQL function, so none can replace it.`;
    throw new PartwiseError('USER_DEFINED_FUNCTIONS.CANNOT_REPLACE_NON_SQL_UDF_WITH_SQL_UDF', reason, { origin });
  }
  return async (backend, control) => {
    functions.set(name, { definition, settings, parameters });
    try {
      const query = catalog.queryOf(catalog.bind(trialOf(definition)));
      await catalog.complete(query, backend, control);
      checkDataAccess(definition, query.plan, query.tables);
      await backend.schema(query, control);
      return noResult();
    } catch (error) {
      if (previous) functions.set(name, previous);
      else functions.delete(name);
      if (!previous && error instanceof PartwiseError && error.code === 'CYCLIC_FUNCTION_REFERENCE')
        throw callsItself(definition, origin);
      throw control.signal.aborted ? error : locate(error, origin);
    }
  };
}

export function dropFunction(statement: Node<'dropFunction'>, catalog: Catalog, bind: Bind): Outcome {
  const { name, temporary, ifExists, origin } = statement;
  const key = name.join('.');
  const refuse = (code: string, predicate: string) =>
    new PartwiseError(code, `${quoteParts(name)} ${predicate}.`, { origin });
  if (temporary) {
    if (isNotSql(key, catalog)) throw refuse('_LEGACY_ERROR_TEMP_1255', 'is not a SQL function, and cannot be dropped');
    if (catalog.functions.delete(key) || ifExists) return noResult();
    throw refuse('ROUTINE_NOT_FOUND', 'is not the name of a temporary function');
  }
  if (isNotSql(key, catalog) || catalog.functions.has(key))
    throw refuse('_LEGACY_ERROR_TEMP_1017', 'is built in or temporary. Say TEMPORARY, or name its database');
  if (catalog.options.remote !== undefined) return remotely.onSpark(statement, catalog, bind);
  if (catalog.hasTables)
    return onTables(catalog, origin, ({ functions }, run) =>
      functions.dropFunction(name, ifExists, run).then(noResult),
    );
  if (ifExists) return noResult();
  throw unknownFunction(name, catalog, origin);
}
