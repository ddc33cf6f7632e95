// What temporary and permanent functions have in common when they are created and looked for.
import { nodesOf } from '#planner/analysis/bind-names';
import { type Origin, PartwiseError } from '#planner/errors';
import { functionNames } from '#planner/functions/registry';
import type { FoundTables } from '#planner/plan/found-tables';
import { type FunctionDefinition, type SqlFunction, selectOf } from '#planner/plan/scripting';
import type { UnresolvedCall } from '#planner/plan/unresolved-expression';
import type { UnresolvedPlan } from '#planner/plan/unresolved-plan';
import { quoteParts, suggestNames } from '#planner/suggest-names';
import { operand } from '../../column/expressions.js';
import type { Catalog } from '../catalog.js';

/** A query that calls the function with NULLs and its defaults. */
export function trialOf({ name, parameters, returns }: FunctionDefinition, routine?: SqlFunction): UnresolvedPlan {
  const args = parameters.filter((each) => !each.default).map(() => operand(null));
  const call: UnresolvedCall = { kind: 'call', name: name.join('.'), args, routine };
  return returns.kind === 'table' ? { kind: 'tableFunction', call } : selectOf([call]);
}

export function checkDataAccess(
  { name, readsNoTable }: FunctionDefinition,
  trial: UnresolvedPlan,
  found?: FoundTables,
) {
  const isTable = (node: UnresolvedPlan) =>
    node.kind === 'files' ||
    node.kind === 'memory' ||
    (node.kind === 'closed' && node.isView) ||
    (node.kind === 'table' && node.knownViews);
  if (!readsNoTable || ![...nodesOf(trial, found)].some(isTable)) return;
  const reason = `${quoteParts(name)} reads a table, so it must say READS SQL DATA and not CONTAINS SQL.`;
  throw new PartwiseError('INVALID_SQL_FUNCTION_DATA_ACCESS', reason);
}

export function alreadyExists({ name }: FunctionDefinition, origin?: Origin): PartwiseError {
  const reason = `The function ${quoteParts(name)} exists already. Use CREATE OR REPLACE, or another name.`;
  return new PartwiseError('ROUTINE_ALREADY_EXISTS', reason, { origin });
}

/** For a function that does not exist yet. */
export const callsItself = ({ name }: FunctionDefinition, origin?: Origin) =>
  new PartwiseError('ROUTINE_NOT_FOUND', `The function ${quoteParts(name)} cannot call itself.`, { origin });

export function unknownFunction(name: readonly string[], { functions }: Catalog, origin?: Origin): PartwiseError {
  const known = [...functionNames(), ...functions.keys()].map((each) => [each]);
  const reason = `There is no function named ${quoteParts(name)}.${suggestNames(name.join('.'), known, 3)}`;
  return new PartwiseError('UNRESOLVED_ROUTINE', reason, { origin });
}
