import type { CallSite } from '../functions/signature.js';
import {
  bindings,
  combine,
  conjunctsOf,
  filter,
  idsOf,
  noRows,
  pickColumns,
  readsOnly,
  replaceColumns,
} from '../plan/build-plan.js';
import type { Attribute, Expression } from '../plan/expression.js';
import type { LogicalPlan } from '../plan/logical-plan.js';
import { columnsOf, isVolatile } from '../plan/walk-expression.js';
import { mapInputs } from '../plan/walk-plan.js';
import { canInline, countUses } from './collapse-projections.js';
import { foldedIfConstant } from './fold-constants.js';
import { mayRaise } from './predicates.js';
import { pushIntoJoin } from './push-into-join.js';

/** Moves each term of each filter as near to the scans as it can go. */
export const pushDownFilters = (plan: LogicalPlan, site: CallSite) => pushTerms(plan, [], plan.output, site);

/** `plan` filtered by the terms, with the same output. Of that, the nodes above the filter read only `wanted`. */
export function pushTerms(
  plan: LogicalPlan,
  given: readonly Expression[],
  wanted: readonly Attribute[],
  site: CallSite,
): LogicalPlan {
  if (given.some((term) => term.kind === 'literal' && term.value !== true)) return noRows(plan.output);
  const terms = given.filter(({ kind }) => kind !== 'literal');
  const filtered = (node: LogicalPlan, rest: readonly Expression[]) => filter(node, combine('and', rest, site));

  /** Sends down the terms that `movable` accepts. One that may raise does not overtake a term that may guard it. */
  const through = (movable: (term: Expression) => boolean, values?: ReadonlyMap<number, Expression>) => {
    const moved: Expression[] = [];
    const staying: Expression[] = [];
    for (const term of terms) {
      const moves = !isVolatile(term) && (staying.length === 0 || !mayRaise(term)) && movable(term);
      (moves ? moved : staying).push(term);
    }
    const below = values
      ? moved.flatMap((term) => conjunctsOf(replaceColumns(term, values)).map((each) => foldedIfConstant(each, site)))
      : moved;
    return filtered(
      mapInputs(plan, (child) => pushTerms(child, below, child.output, site)),
      staying,
    );
  };
  const over = (columns: readonly Attribute[]) => {
    const ids = idsOf(columns);
    return (term: Expression) => readsOnly(term, ids);
  };

  switch (plan.kind) {
    case 'filter': {
      const own = conjunctsOf(plan.condition);
      if (own.some(isVolatile) && terms.length > 0) return filtered(pushTerms(plan, [], plan.output, site), terms);
      return pickColumns(
        pushTerms(plan.child, [...own, ...terms], given.length > 0 ? wanted : plan.output, site),
        plan.output,
      );
    }
    case 'project': {
      if (plan.expressions.some(isVolatile)) return through(() => false);
      const values = bindings(plan.output, plan.expressions);
      const uses = countUses([...wanted, ...terms]);
      return through(
        (term) => columnsOf([term]).every((each) => canInline(values.get(each.id) ?? each, uses.get(each.id))),
        values,
      );
    }
    case 'aggregate': {
      const keys = plan.output.slice(0, plan.keys.length);
      if (keys.length === 0 || plan.keys.some(isVolatile)) return through(() => false);
      return through(over(keys), bindings(keys, plan.keys));
    }
    case 'window':
      return through(over(plan.partitionBy.filter((key) => key.kind === 'column')));
    case 'generate':
      return through(isVolatile(plan.collection) ? () => false : over(plan.kept));
    case 'expand':
      return through(
        over(
          plan.output.filter(({ id }, i) =>
            plan.projections.every((row) => row[i].kind === 'column' && row[i].id === id),
          ),
        ),
      );
    case 'sort':
    case 'repartition':
      return through(() => true);
    case 'union': {
      const children = plan.children.map((child) => {
        const values = bindings(plan.output, child.output);
        const translated = terms.map((term) => replaceColumns(term, values));
        return pushTerms(child, translated, child.output, site);
      });
      const left = children.filter((child) => !isEmpty(child));
      return left.length === 0 ? noRows(plan.output) : { ...plan, children: left };
    }
    case 'join': {
      const movable = terms.filter((term) => !isVolatile(term));
      return filtered(pickColumns(pushIntoJoin(plan, movable, site), plan.output), terms.filter(isVolatile));
    }
    default:
      return through(() => false);
  }
}

const isEmpty = (plan: LogicalPlan): boolean =>
  plan.kind === 'project' || plan.kind === 'filter'
    ? isEmpty(plan.child)
    : plan.kind === 'values' && plan.rows.length === 0;
