// `summary` and `describe`: one aggregation, whose results are then laid out as a row for each statistic.
import type { UnresolvedExpression as Expression } from '#planner/plan/unresolved-expression';
import type { UnresolvedPlan } from '#planner/plan/unresolved-plan';
import { DOUBLE, isNumeric, type Schema, STRING } from '#planner/types/data-type';
import { call, operand, text, wrongArgument } from '../column/expressions.js';
import { aliased, castTo, columnNamed, reachColumns } from './rewrite-columns.js';

export const DESCRIBED = ['count', 'mean', 'stddev', 'min', 'max'];
export const SUMMARISED = ['count', 'mean', 'stddev', 'min', '25%', '50%', '75%', 'max'];

/** `number` is the column, or for a string whatever number it spells. */
type Statistic = (column: Expression, number: Expression) => Expression;

const STATISTICS = new Map<string, Statistic>([
  ['count', (column) => call('count', column)],
  ['count_distinct', (column) => ({ ...call('count', column), distinct: true })],
  ['approx_count_distinct', (column) => call('approx_count_distinct', column)],
  ['mean', (_, number) => call('avg', number)],
  ['stddev', (_, number) => call('stddev', number)],
  ['min', (column) => call('min', column)],
  ['max', (column) => call('max', column)],
]);

function statisticNamed(name: string): Statistic {
  const known = STATISTICS.get(text(name, 'a statistic').toLowerCase());
  if (known) return known;
  const share = /^\d+(\.\d+)?%$/.test(name) ? Number.parseFloat(name) / 100 : Number.NaN;
  if (!(share <= 1))
    throw wrongArgument(`one of ${[...STATISTICS.keys()].join(', ')}, or a percentile such as '75%'`, name);
  return (_, number) => call('percentile_approx', number, castTo(operand(share), DOUBLE));
}

/** Checks the names at once, and gives the plan once the input's columns are known. */
export function summariser(names: readonly string[]): (child: UnresolvedPlan, schema: Schema) => UnresolvedPlan {
  const statistics = names.map(statisticNamed);
  return (child, schema) => {
    const { input, values } = reachColumns(child, schema);
    const kept = [...schema.keys()].filter((i) => isNumeric(schema[i].type) || schema[i].type.kind === 'string');
    const cell = (row: number, i: number) => `cell$${row}_${i}`;
    const items = statistics.flatMap((statistic, row) =>
      kept.map((i) => {
        const number = schema[i].type.kind === 'string' ? castTo(values[i], DOUBLE, true) : values[i];
        return aliased(castTo(statistic(values[i], number), STRING), cell(row, i));
      }),
    );
    const totals: UnresolvedPlan = items.length > 0 ? { kind: 'select', child: input, items } : { kind: 'oneRow' };
    const cells = names.flatMap((name, row) => [operand(name), ...kept.map((i) => columnNamed(cell(row, i)))]);
    const rows: UnresolvedPlan = {
      kind: 'select',
      child: totals,
      items: [call('stack', operand(names.length), ...cells)],
    };
    return { kind: 'alias', child: rows, columns: ['summary', ...kept.map((i) => schema[i].name)] };
  };
}
