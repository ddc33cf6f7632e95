// SQL has no `withField`, so the struct is built anew, from the fields that Spark says it has.
import { unsupported } from '#planner/errors';
import { stepsOf, updatedFields } from '#planner/functions/collections/update-fields';
import type { UnresolvedExpression as Expression, UnresolvedCall } from '#planner/plan/unresolved-expression';
import type { UnresolvedPlan as Plan } from '#planner/plan/unresolved-plan';
import { mapUnresolvedExpression, mapUnresolvedPlan } from '#planner/plan/walk-unresolved';
import { call, operand } from '../../column/expressions.js';
import type { SchemaOf } from './lower-verbs.js';
import { contentsOf } from './search-expressions.js';

/** Puts an expression under the lambdas that bind its variables, so that its values are the elements of nested arrays. */
type Binders = readonly ((body: Expression) => Expression)[];

const isUpdate = (node: Expression): node is UnresolvedCall => node.kind === 'call' && node.name === 'update_fields';

export async function lowerFieldUpdates(node: Plan, schemaOf: SchemaOf): Promise<Plan> {
  if (!contentsOf(node).expressions.some(isUpdate)) return node;
  const child: Plan =
    node.kind === 'join'
      ? { kind: 'join', type: 'cross', left: node.left, right: node.right }
      : 'child' in node
        ? node.child
        : { kind: 'oneRow' };

  const lower = async (expression: Expression, binders: Binders): Promise<Expression> => {
    const mapParts = (map: Mapping) => mapUnresolvedExpression(expression, { plan: (plan) => plan, expression: map });
    const whole = await mapLater(mapParts, (part, [first]) =>
      lower(part, part.kind === 'lambda' ? [...binders, binderOf(expression, first, part.parameters)] : binders),
    );
    if (!isUpdate(whole)) return whole;
    const [struct, ...steps] = whole.args;
    const items = [binders.reduceRight((body, bind) => bind(body), struct)];
    let [{ type }] = await schemaOf({ kind: 'select', child, items });
    for (const _ of binders) type = type.kind === 'array' ? type.element : type;
    const kept = (name: string): Expression => ({ kind: 'extract', child: struct, key: operand(name) });
    const fields = updatedFields(type, kept, stepsOf(steps)).flatMap(([name, value]) => [operand(name), value]);
    return call('if', call('isnull', struct), operand(null), call('named_struct', ...fields));
  };
  const mapRoots = (expression: Mapping) => mapUnresolvedPlan(node, { plan: (plan) => plan, expression });
  return mapLater(mapRoots, (root) => lower(root, []));
}

type Mapping = (part: Expression) => Expression;

/** Maps with an asynchronous function, which is also given the results so far. */
async function mapLater<Whole>(
  mapParts: (map: Mapping) => Whole,
  map: (part: Expression, before: readonly Expression[]) => Promise<Expression>,
): Promise<Whole> {
  const parts: Expression[] = [];
  mapParts((part) => parts[parts.push(part) - 1]);
  const results: Expression[] = [];
  for (const part of parts) results.push(await map(part, results));
  return mapParts((part) => results.shift() ?? part);
}

const binderOf = (owner: Expression, collection: Expression, parameters: readonly string[]) => (body: Expression) => {
  const name = owner.kind === 'call' ? owner.name : '';
  const lambda = { kind: 'lambda', parameters, body } as const;
  if (['transform', 'filter', 'exists', 'forall'].includes(name)) return call('transform', collection, lambda);
  if (['transform_keys', 'transform_values', 'map_filter'].includes(name))
    return call('map_values', call('transform_values', collection, lambda));
  throw unsupported(`withField and dropFields on Spark inside the lambda of ${name}`);
};
