/** Terms that a join's conditions imply for one of its inputs, which can then discard rows before the join. */

import type { CallSite } from '../functions/signature.js';
import { combine, readsOnly } from '../plan/build-plan.js';
import type { Attribute, Expression } from '../plan/expression.js';
import { columnsOf, fingerprint, transformUp } from '../plan/walk-expression.js';
import { isCallOf, mayRaise } from './predicates.js';

/** Many terms on many equal columns would multiply. Those that are left out only discard their rows later. */
const MAX_INFERRED = 1000;

/** With `a.k = b.k` among the links, `a.k > 5` among the terms gives `b.k > 5`. */
export function termsOfEqualColumns(terms: readonly Expression[], links: readonly Expression[]): Expression[] {
  const equals = new Map<number, Set<Attribute>>();
  for (const link of links) {
    const [a, b] = isCallOf(link, '=') ? link.args : [];
    if (a?.kind !== 'column' || b?.kind !== 'column') continue;
    const merged = new Set([...(equals.get(a.id) ?? [a]), ...(equals.get(b.id) ?? [b])]);
    for (const { id } of merged) equals.set(id, merged);
  }
  if (equals.size === 0) return [];
  const inferred = new Map<string, Expression>();
  const sources = terms.filter((term) => !mayRaise(term) && columnsOf([term]).length === 1);
  for (const term of sources) {
    if (inferred.size >= MAX_INFERRED) break;
    const [{ id }] = columnsOf([term]);
    for (const other of equals.get(id) ?? []) {
      const copy = transformUp(term, (node) =>
        node.kind === 'column' ? other : node.kind === 'literal' ? node : { ...node, nullable: true },
      );
      inferred.set(fingerprint(copy), copy);
    }
  }
  if (inferred.size > 0) for (const term of sources) inferred.delete(fingerprint(term));
  return [...inferred.values()];
}

/** `(a.x = 1 AND b.y = 2) OR (a.x = 3 AND b.y = 4)` gives `a.x = 1 OR a.x = 3` for the columns of `a`. */
export function weakenedTerms(terms: readonly Expression[], ids: ReadonlySet<number>, site: CallSite): Expression[] {
  const weaken = (node: Expression): Expression[] => {
    const operator = isCallOf(node, 'and') ? 'and' : 'or';
    if (!isCallOf(node, operator)) return readsOnly(node, ids) && !mayRaise(node) ? [node] : [];
    const parts = node.args.flatMap(weaken);
    const combined =
      operator === 'and' || parts.length === node.args.length ? combine(operator, parts, site) : undefined;
    return combined ? [combined] : [];
  };
  return terms.filter((term) => isCallOf(term, 'or') && !readsOnly(term, ids)).flatMap(weaken);
}
