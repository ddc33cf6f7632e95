import { type Definition, define, idsOf } from '../plan/build-plan.js';
import type { Attribute, Expression } from '../plan/expression.js';
import type { LogicalPlan } from '../plan/logical-plan.js';
import type { UnresolvedExpression } from '../plan/unresolved-expression.js';
import { columnsOf, substitute } from '../plan/walk-expression.js';
import type { Environment } from './environment.js';
import { columnName } from './expressions/column-name.js';
import { expandStar } from './expressions/expand-star.js';
import { resolveExpression } from './expressions/resolve-expression.js';
import { matchName } from './expressions/resolve-name.js';
import { computeColumns, filterBy } from './hoist.js';
import { findMarkers, markedName } from './markers.js';
import { type NamedColumn, namedColumn } from './relation.js';
import { type Generated, generate, isGeneratorCall, resolveGenerated } from './resolve-generator.js';
import type { Scope } from './scope.js';

/** A SELECT list. A column that only passes through has no definition. */
export interface SelectList {
  readonly columns: readonly NamedColumn[];
  readonly definitions: readonly Definition[];
  readonly generators: readonly Generated[];
  /** Over the input and the list's own columns. */
  readonly qualify?: Expression;
}

/** An item may name the aliases before it, and the `b` of an `a.b`. With `nullable`, no item is taken to be free of NULLs. */
export function resolveSelectList(items: readonly UnresolvedExpression[], input: Scope, nullable = false): SelectList {
  const columns: NamedColumn[] = [];
  const definitions: Definition[] = [];
  const generators: Generated[] = [];
  const aliases: NamedColumn[] = [];
  const unaliased: NamedColumn[] = [];
  const lateral = [aliases, unaliased].map((columns) => ({ columns, lateral: true }));
  const scope = { ...input, tiers: [...input.tiers, ...lateral], inSelect: true };
  const compute = (name: string, expression: Expression) => {
    const { attribute } = define(name, nullable ? { ...expression, nullable } : expression);
    definitions.push({ attribute, expression });
    return namedColumn(attribute);
  };

  for (const item of items) {
    const value = item.kind === 'alias' ? item.child : item;
    if (item.kind === 'star') {
      for (const { name, expression, column } of expandStar(item, scope)) {
        columns.push(column ?? compute(name, expression));
      }
    } else if (value.kind === 'call' && isGeneratorCall(value, scope.environment)) {
      const generated = resolveGenerated(value, item.kind === 'alias' ? item.names : [], scope);
      const added = generated.output.map((attribute) => namedColumn(attribute));
      generators.push(generated);
      columns.push(...added);
      aliases.push(...added);
    } else {
      const match = item.kind === 'name' ? matchName(item, input) : undefined;
      if (match?.fields.length === 0) {
        columns.push({ ...match.column, name: columnName(item, scope) });
        continue;
      }
      const expression = resolveExpression(item, scope);
      const column = compute(columnName(item, scope), expression);
      columns.push(column);
      if (item.kind === 'alias') aliases.push(column);
      else if (match || (item.kind === 'literal' && !scope.environment.outer)) unaliased.push(column);
    }
  }
  return { columns, definitions, generators };
}

/** Adds the list's columns to `child`: what HAVING reads first, then the generators, then the rest. QUALIFY is last. */
export function planSelectList(
  child: LogicalPlan,
  { definitions, generators, qualify }: SelectList,
  environment: Environment,
  having?: Expression,
): LogicalPlan {
  let plan = child;
  let pending = definitions;
  const computeInputsOf = (expression: Expression) => {
    const needed = idsOf(columnsOf([expression]));
    const isNeeded = ({ attribute }: { attribute: Attribute }) => needed.has(attribute.id);
    for (const definition of pending.toReversed()) {
      if (isNeeded(definition)) for (const { id } of columnsOf([definition.expression])) needed.add(id);
    }
    plan = computeColumns(plan, pending.filter(isNeeded), environment);
    pending = pending.filter((definition) => !isNeeded(definition));
  };
  if (having) {
    computeInputsOf(having);
    plan = filterBy(plan, having, environment);
  }
  for (const generated of generators) {
    computeInputsOf(generated.collection);
    plan = generate(plan, generated, environment);
  }
  if (!qualify) return computeColumns(plan, pending, environment);
  // Computed with the list, a window that is in both is computed once, and so breaks its ties one way.
  const windows = new Map<Expression, Definition>(
    findMarkers([qualify], 'window').map((call) => [call, define(markedName(call), call)]),
  );
  const condition = substitute(qualify, (node) => windows.get(node)?.attribute);
  return filterBy(computeColumns(plan, [...pending, ...windows.values()], environment), condition, environment);
}

export const expressionsOfList = ({ definitions, generators }: SelectList) => [
  ...definitions.map(({ expression }) => expression),
  ...generators.map(({ collection }) => collection),
];
