import { callSite, resolveGenerator } from '../functions/resolve-call.js';
import type { Generation } from '../functions/signature.js';
import { type Attribute, newAttribute } from '../plan/expression.js';
import type { LogicalPlan } from '../plan/logical-plan.js';
import type { UnresolvedCall } from '../plan/unresolved-expression.js';
import type { LateralView } from '../plan/unresolved-plan.js';
import { type DataType, entryType, type Field, field, INT, VOID } from '../types/data-type.js';
import { analysisError, type Environment } from './environment.js';
import { resolveArguments } from './expressions/resolve-arguments.js';
import { checkClauses, lookUpFunction, requireFunction } from './expressions/resolve-function.js';
import { hoistBeneath, refuseMarkers } from './hoist.js';
import { namedColumn, type Relation } from './relation.js';
import { type Scope, scopeOf } from './scope.js';
import { refuseCorrelated } from './subqueries/refuse-correlation.js';

export interface Generated extends Omit<Generation, 'names'> {
  readonly output: readonly Attribute[];
}

export const isGeneratorCall = ({ name }: UnresolvedCall, environment: Environment) =>
  lookUpFunction(name, environment)?.signature.role === 'generator';

export function resolveGenerated(call: UnresolvedCall, aliases: readonly string[], scope: Scope, isOuter = false) {
  const { name, origin } = call;
  const found = requireFunction(call, scope.environment);
  if (found.signature.role !== 'generator') {
    throw analysisError('UNSUPPORTED_GENERATOR.NOT_GENERATOR', `${name} is not a generator.`, origin);
  }
  checkClauses(call, found.signature, 'generator');
  const { args, argumentNames } = resolveArguments(call, { ...scope, inSelect: true });
  const site = callSite(scope.environment.context, { name, origin, argumentNames });
  const { collection, position, spread, names, outer: namedOuter } = resolveGenerator(found, args, site);
  if (aliases.length > 0 && aliases.length !== names.length) {
    const reason = `${name} gives ${names.length} columns here, but has ${aliases.length} aliases.`;
    throw analysisError('UDTF_ALIAS_NUMBER_MISMATCH', reason, origin);
  }
  const outer = isOuter || namedOuter;
  const fields = [...(position ? [field('pos', INT, false)] : []), ...generatedFields(collection.type, spread)];
  const output = fields.map(({ type, nullable }, i) =>
    newAttribute({ name: aliases[i] ?? names[i], type, nullable: nullable || outer }),
  );
  return { collection, position, spread, outer, output } satisfies Generated;
}

function generatedFields(collection: DataType, spread: boolean): readonly Field[] {
  if (collection.kind === 'map') return entryType(collection).fields;
  if (collection.kind !== 'array') return [field('col', VOID)];
  const { element, containsNull } = collection;
  if (!spread || element.kind !== 'struct') return [field('col', element, containsNull)];
  return element.fields.map((each) => ({ ...each, nullable: each.nullable || containsNull }));
}

export function generate(child: LogicalPlan, generated: Generated, environment: Environment): LogicalPlan {
  const output = [...child.output, ...generated.output];
  return hoistBeneath({ ...generated, kind: 'generate', child, kept: child.output, output }, environment);
}

export function resolveLateralView(view: LateralView, input: Relation, environment: Environment): Relation {
  const generated = resolveGenerated(view.call, view.columns, scopeOf(input, environment), view.outer);
  refuseMarkers([generated.collection], 'in LATERAL VIEW', ['aggregate', 'window']);
  if (input.columns.length > 0)
    refuseCorrelated([generated.collection], 'in LATERAL VIEW', environment, view.call.origin);
  return {
    plan: generate(input.plan, generated, environment),
    columns: [...input.columns, ...generated.output.map((attribute) => namedColumn(attribute, view.alias))],
    hidden: input.hidden,
  };
}
