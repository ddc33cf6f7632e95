import type { CallSite } from '../functions/signature.js';
import { combine, conjunctsOf } from '../plan/build-plan.js';
import { type Call, type Expression, literal } from '../plan/expression.js';
import type { LogicalPlan } from '../plan/logical-plan.js';
import { fingerprint, isVolatile, transformUp } from '../plan/walk-expression.js';
import { mapAllExpressions } from '../plan/walk-plan.js';
import { BOOLEAN } from '../types/data-type.js';
import { isCallOf, isFree, isStrict, mayRaise } from './predicates.js';

/** Removes what constants and nullability have decided, and takes shared terms out of an OR. */
export const simplifyLogic = (plan: LogicalPlan, site: CallSite) =>
  mapAllExpressions(plan, (each) => transformUp(each, (node) => (node.kind === 'call' ? simplify(node, site) : node)));

function simplify(call: Call, site: CallSite): Expression {
  const { name, args } = call;
  const [first] = args;
  if (isStrict(call) && args.some((each) => each.kind === 'literal' && each.value === null))
    return literal(null, call.type);
  if (name === 'not') return isCallOf(first, 'not') ? first.args[0] : call;
  if (name === 'isnull' || name === 'isnotnull') {
    return first.nullable || !isFree(first) ? call : literal(name === 'isnotnull', BOOLEAN);
  }
  if (name !== 'and' && name !== 'or') return call;
  const deciding = name === 'or';
  const decided = args.find((each) => each.kind === 'literal' && each.value === deciding);
  if (decided) return decided;
  const open = args.filter((each) => each.kind !== 'literal' || each.value === null);
  if (open.length < args.length) return combine(name, open, site) ?? first;
  return name === 'or' ? factorOut(call, site) : call;
}

/** `(k = j AND a) OR (k = j AND b)` becomes `k = j AND (a OR b)`, which a join can hash on. */
function factorOut(disjunction: Call, site: CallSite): Expression {
  if (!disjunction.args.every((each) => isCallOf(each, 'and')) || isVolatile(disjunction)) return disjunction;
  const branches = disjunction.args.map((each) => new Map(conjunctsOf(each).map((term) => [fingerprint(term), term])));
  const shared = [...branches[0]].filter(([key, term]) => !mayRaise(term) && branches.every((each) => each.has(key)));
  if (shared.length === 0) return disjunction;
  for (const branch of branches) for (const [key] of shared) branch.delete(key);
  const rests = branches.flatMap((branch) => combine('and', [...branch.values()], site) ?? []);
  const rest = rests.length === branches.length ? combine('or', rests, site) : undefined;
  return combine('and', [...shared.map(([, term]) => term), ...(rest ? [rest] : [])], site) ?? disjunction;
}
