import { nodesOf } from '#planner/analysis/bind-names';
import { type Origin, PartwiseError, unsupported } from '#planner/errors';
import { findFunction } from '#planner/functions/registry';
import { type FunctionStatement, type SqlFunction, selectOf } from '#planner/plan/scripting';
import type { UnresolvedCall } from '#planner/plan/unresolved-expression';
import type { UnresolvedPlan } from '#planner/plan/unresolved-plan';
import { quoteParts } from '#planner/suggest-names';
import { operand } from '../../column/expressions.js';
import type { Bind, Catalog, Look } from '../catalog.js';
import { noResult } from '../results.js';
import type { Outcome } from '../statement-queue.js';

type Definition = SqlFunction<UnresolvedPlan>;
type Node<Kind> = Extract<FunctionStatement, { kind: Kind }> & { readonly origin?: Origin };

export function createFunction(statement: Node<'createFunction'>, catalog: Catalog, bind: Bind): Outcome {
  const { definition, ifExists, origin } = statement;
  const [name] = definition.name;
  if (!statement.temporary) throw unsupported('permanent functions: use CREATE TEMPORARY FUNCTION', origin);
  const { functions, settings } = catalog;
  const previous = functions.get(name);
  const isOtherKind = findFunction(name) !== undefined || name === 'range' || catalog.userFunctions.has(name);
  if (ifExists === 'error' && (previous || isOtherKind)) throw alreadyExists(definition, origin);
  if (isOtherKind) {
    const reason = `${quoteParts([name])} is not a SQL function, so none can replace it.`;
    throw new PartwiseError('USER_DEFINED_FUNCTIONS.CANNOT_REPLACE_NON_SQL_UDF_WITH_SQL_UDF', reason, { origin });
  }
  return async (backend, control) => {
    functions.set(name, { ...definition, body: { kind: 'closed', child: definition.body, settings } });
    try {
      await check(definition, bind(trialOf(definition, origin)), catalog.lookWith(backend, control));
      return noResult();
    } catch (error) {
      if (previous) functions.set(name, previous);
      else functions.delete(name);
      throw error;
    }
  };
}

function alreadyExists({ name }: Definition, origin?: Origin): PartwiseError {
  const reason = `The function ${quoteParts(name)} exists already. Use CREATE OR REPLACE, or another name.`;
  return new PartwiseError('ROUTINE_ALREADY_EXISTS', reason, { origin });
}

/** A query that calls the function with NULLs and its defaults. */
function trialOf({ name, parameters, returns }: Definition, origin?: Origin): UnresolvedPlan {
  const args = parameters.filter((each) => !each.default).map(() => operand(null));
  const call: UnresolvedCall = { kind: 'call', name: name.join('.'), args, origin };
  return returns.kind === 'table' ? { kind: 'tableFunction', call } : selectOf([call]);
}

async function check({ name, readsNoTable, body }: Definition, trial: UnresolvedPlan, look: Look): Promise<void> {
  await look.schema(trial);
  const isTable = (node: UnresolvedPlan) =>
    node.kind === 'files' ||
    node.kind === 'memory' ||
    (node.kind === 'closed' && node.isView) ||
    (node.kind === 'table' && node.knownViews);
  if (!readsNoTable || ![...nodesOf(trial)].some(isTable)) return;
  const reason = `${quoteParts(name)} reads a table, so it must say READS SQL DATA and not CONTAINS SQL.`;
  throw new PartwiseError('INVALID_SQL_FUNCTION_DATA_ACCESS', reason, { origin: body.origin });
}

export function dropFunction({ name, ifExists, origin }: Node<'dropFunction'>, catalog: Catalog): Outcome {
  if (catalog.functions.delete(name.join('.')) || ifExists) return noResult();
  throw new PartwiseError('ROUTINE_NOT_FOUND', `There is no temporary SQL function ${quoteParts(name)}.`, { origin });
}
