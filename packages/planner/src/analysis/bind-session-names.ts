import { withinStack } from '../limits.js';
import type { FunctionDefinition, SessionVariable, SqlFunction } from '../plan/scripting.js';
import type { UnresolvedCall, UnresolvedExpression } from '../plan/unresolved-expression.js';
import type { UnresolvedPlan } from '../plan/unresolved-plan.js';
import { mapUnresolvedExpression, mapUnresolvedPlan, type UnresolvedMapper } from '../plan/walk-unresolved.js';
import type { Settings } from '../settings.js';
import { bindFunction, type Parameters } from './bind-names.js';
import /* defer */ * as inlining from './inline-function.js';

export interface TemporaryFunction {
  readonly definition: FunctionDefinition;
  readonly settings: Settings;
  /** Those of the statement that created it. */
  readonly parameters?: Parameters;
}

export interface SessionNames {
  /** Each by its lower-case name. */
  readonly variables: ReadonlyMap<string, SessionVariable>;
  readonly functions: ReadonlyMap<string, TemporaryFunction>;
  /** Binds the views in a part of a function. */
  bindViews(plan: UnresolvedPlan, settings: Settings, parameters?: Parameters): UnresolvedPlan;
}

const QUALIFIERS = [['system', 'session'], ['session'], []];

/** The ways to read a name as a variable's and then those of its fields, the most qualified first. */
export const variableReadings = (parts: readonly string[]) =>
  QUALIFIERS.filter(
    (qualifier) => parts.length > qualifier.length && qualifier.every((part, i) => parts[i].toLowerCase() === part),
  ).map(({ length }) => ({ name: parts[length].toLowerCase(), fields: parts.slice(length + 1) }));

/**
 * Gives each name the variable that it means unless it is a column's, and each call its temporary function. They are
 * those of this moment, also in the views that SQL has made, but a DataFrame keeps its own.
 */
export function bindSessionNames(root: UnresolvedPlan, { variables, functions, bindViews }: SessionNames) {
  const views = new Map<UnresolvedPlan, UnresolvedPlan>();
  const routines = new Map<FunctionDefinition, SqlFunction>();
  const callers: string[] = [];
  let changes = 0;

  /** The same object if nothing in it changes, since cached rows are found by their plan. */
  const inside = (node: UnresolvedPlan) => {
    const before = changes;
    const mapped = mapUnresolvedPlan(node, mapper);
    return changes === before ? node : mapped;
  };
  const bindView = (view: UnresolvedPlan) => {
    const bound = views.get(view) ?? inside(view);
    views.set(view, bound);
    if (bound !== view) changes++;
    return bound;
  };
  const bindRoutine = ({ definition, settings, parameters }: TemporaryFunction, call: UnresolvedCall): SqlFunction => {
    inlining.refuseCycle(callers, definition, call);
    callers.push(call.name);
    const bound =
      routines.get(definition) ?? bindFunction(definition, (plan) => inside(bindViews(plan, settings, parameters)));
    callers.pop();
    routines.set(definition, bound);
    return bound;
  };
  const bindCall = ({ routine: old, ...written }: UnresolvedCall): UnresolvedCall => {
    const call = mapUnresolvedExpression(written, mapper) as UnresolvedCall;
    const temporary = functions.get(call.name);
    if (temporary || old) changes++;
    return temporary ? { ...call, routine: bindRoutine(temporary, call) } : call;
  };
  const bindName = (node: Extract<UnresolvedExpression, { kind: 'name' }>): UnresolvedExpression => {
    const reading = node.from ? undefined : variableReadings(node.parts).find(({ name }) => variables.has(name));
    const variable = reading && variables.get(reading.name);
    if (!variable && !node.otherwise) return node;
    changes++;
    return { ...node, otherwise: variable && { variable, fields: reading.fields } };
  };
  const mapper: UnresolvedMapper = {
    plan(node) {
      if (node.kind === 'closed') return node.isView ? bindView(node) : node;
      return node.kind === 'tableFunction' ? { ...node, call: bindCall(node.call) } : inside(node);
    },
    expression(node) {
      if (node.kind === 'call') return bindCall(node);
      return node.kind === 'name' ? bindName(node) : mapUnresolvedExpression(node, mapper);
    },
  };
  return withinStack(() => inside(root));
}
