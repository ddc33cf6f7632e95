import type { Origin } from '../../errors.js';
import { aggregateCall } from '../../functions/aggregate-call.js';
import type { CallSite } from '../../functions/signature.js';
import { aggregate, combine, define, join, project } from '../../plan/build-plan.js';
import { type Expression, literal, newAttribute } from '../../plan/expression.js';
import type { LogicalPlan } from '../../plan/logical-plan.js';
import type { UnresolvedPlan } from '../../plan/unresolved-plan.js';
import { allowingNulls, commonType, sameShape } from '../../types/coercion.js';
import { BOOLEAN, type DataType, field, INT, sameType, typeName } from '../../types/data-type.js';
import { analysisError, type Environment } from '../environment.js';
import { attributesOf, type Relation } from '../relation.js';
import { generate } from '../resolve-generator.js';
import { resolvePlan } from '../resolve-plan.js';
import { distinctRows, requireComparable } from '../resolve-select.js';
import { alignByName } from './align-by-name.js';

type SetOperation = Extract<UnresolvedPlan, { kind: 'setOperation' }>;

export function resolveSetOperation(node: SetOperation, environment: Environment): Relation {
  const { site } = environment;
  let sides = operandsOf(node).map((operand) => resolvePlan(operand, environment));
  if (node.byName) sides = alignByName(sides[0], sides[1], node.byName.allowMissing, site);
  const plans = widen(sides, node.operator.toUpperCase(), site, node.origin);
  const shown = (plan: LogicalPlan): Relation => ({
    plan,
    columns: sides[0].columns.map((column, i) => ({ ...column, attribute: plan.output[i] })),
  });
  if (node.operator === 'union') return node.all ? shown(union(plans)) : distinctRows(shown(union(plans)));

  const [left, right] = plans;
  requireComparable(left.output);
  if (node.all) return shown(repeatByCounts(node.operator, plans, environment));
  const sameRow = left.output.map((column, i) => site.call('<=>', column, right.output[i]));
  const condition = combine('and', sameRow, site);
  return distinctRows(shown(join(node.operator === 'intersect' ? 'semi' : 'anti', left, right, { condition })));
}

/** A chain of one kind of UNION is a single node, however long. */
function operandsOf(node: SetOperation): UnresolvedPlan[] {
  const operands = [node.right];
  let { left } = node;
  const chains = (each: SetOperation) => each.operator === 'union' && !each.byName && each.all === node.all;
  while (chains(node) && left.kind === 'setOperation' && chains(left)) {
    operands.push(left.right);
    left = left.left;
  }
  return [left, ...operands.reverse()];
}

/** The sides' columns by position, cast to their common types. */
function widen(sides: readonly Relation[], operator: string, site: CallSite, origin?: Origin): LogicalPlan[] {
  const [first, ...others] = sides.map(({ columns }) => attributesOf(columns));
  const uneven = others.find(({ length }) => length !== first.length);
  if (uneven) {
    const reason = `The inputs of ${operator} have ${first.length} and ${uneven.length} columns.`;
    throw analysisError('NUM_COLUMNS_MISMATCH', reason, origin);
  }
  // Spark widens a chain pair by pair, and it shows: 1 that becomes a decimal and then a string is '1.0'.
  const widenings = first.map((column, i) => {
    let { type } = column;
    const steps: { type: DataType; lastSide: number }[] = [];
    for (const [index, other] of others.entries()) {
      const common =
        commonType(type, other[i].type, site.settings.ansi) ??
        (operator === 'UNION' && sameShape(type, other[i].type) ? allowingNulls(type) : undefined);
      if (!common) {
        const reason = `Column ${i + 1} of ${operator} has both ${typeName(type)} and ${typeName(other[i].type)}.`;
        throw analysisError('INCOMPATIBLE_COLUMN_TYPE', reason, origin);
      }
      if (sameType(common, type)) steps.pop();
      type = common;
      steps.push({ type, lastSide: index + 1 });
    }
    return steps;
  });
  return sides.map(({ plan, columns }, side) => {
    const definitions = columns.map(({ name, attribute }, i) => {
      const steps = widenings[i].filter(({ lastSide }) => lastSide >= side);
      const expression = steps.reduce((value: Expression, { type }) => site.cast(value, type), attribute);
      return { attribute: newAttribute({ ...expression, name, type: steps[steps.length - 1].type }), expression };
    });
    return project(plan, definitions);
  });
}

function union(children: readonly LogicalPlan[]): LogicalPlan {
  const output = children[0].output.map((column, i) =>
    newAttribute({ ...column, nullable: children.some((child) => child.output[i].nullable) }),
  );
  return { kind: 'union', children, output };
}

/** INTERSECT ALL and EXCEPT ALL: count each row on each side, and give it as often as the counts say. */
function repeatByCounts(operator: 'intersect' | 'except', sides: readonly LogicalPlan[], environment: Environment) {
  const { site } = environment;
  const tagged = union(
    sides.map((side, i) =>
      project(side, [
        ...side.output.map((each) => define(each.name, each)),
        define('is_left', literal(i === 0, BOOLEAN)),
      ]),
    ),
  );
  const keys = tagged.output.slice(0, -1).map((each) => define(each.name, each));
  const isLeft = tagged.output[keys.length];
  const counts = [isLeft, site.call('not', isLeft)].map((filter) => {
    const call = aggregateCall('count', [literal(1, INT)], site);
    return { attribute: define('count', call).attribute, call: { call, distinct: false, filter } };
  });
  const [inLeft, inRight] = attributesOf(counts);
  const times = site.call(operator === 'intersect' ? 'least' : '-', inLeft, inRight);
  const collection = site.call('array_repeat', literal(true, BOOLEAN), site.cast(times, INT));
  const output = [newAttribute(field('copy', BOOLEAN))];
  const generated = { collection, output, position: false, spread: false, outer: false };
  return generate(aggregate(tagged, keys, counts), generated, environment);
}
