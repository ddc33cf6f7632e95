import type { Expression } from '../plan/expression.js';
import type { ColumnStatistics } from '../plan/source.js';
import { columnsOf } from '../plan/walk-expression.js';
import { isIntegral } from '../types/data-type.js';

/** What a plan is expected to give. It decides how a query runs, and never what it means. */
export interface Estimate {
  readonly rows: number;
  column(id: number): ColumnEstimate | undefined;
}

export interface ColumnEstimate extends ColumnStatistics {
  readonly distinct: number;
  /** Without statistics, `distinct` and `domain` are only upper bounds. */
  readonly isKnown: boolean;
  /** The distinct values that it had in its table, before any filter. */
  readonly domain: number;
  /** The column that it was read as, then those among whose values joins have found its own. */
  readonly lineage: readonly Origin[];
}

/** Its columns together have no more distinct values than it has rows. They share this object. */
export interface Table {
  readonly rows: number;
}

interface Origin {
  readonly table: Table;
  /** None for a value that is computed. */
  readonly id?: number;
}

/** Columns are worked out when they are asked for, which most never are. */
export function estimateOf(rows: number, find: (id: number) => ColumnEstimate | undefined): Estimate {
  const columns = new Map<number, ColumnEstimate | undefined>();
  return {
    rows,
    column(id) {
      if (!columns.has(id)) {
        const found = find(id);
        columns.set(
          id,
          found && found.distinct > Math.max(1, rows) ? { ...found, distinct: Math.max(1, rows) } : found,
        );
      }
      return columns.get(id);
    },
  };
}

export function columnOfTable(id: number | undefined, table: Table, statistics?: ColumnStatistics): ColumnEstimate {
  const distinct = Math.max(1, Math.min(statistics?.distinct ?? Infinity, table.rows));
  const isKnown = statistics?.distinct !== undefined;
  return { ...statistics, distinct, isKnown, domain: distinct, lineage: [{ table, id }] };
}

/** The column once a share of its `rows` rows is left, chosen without regard to its values. */
export function thinned(column: ColumnEstimate | undefined, rows: number, share: number): ColumnEstimate | undefined {
  if (!column || share >= 1) return column;
  const distinct = column.distinct * (1 - (1 - share) ** Math.max(1, rows / column.distinct));
  return { ...column, distinct: Math.max(1, distinct) };
}

export function estimateValues(expression: Expression, input: Estimate): ColumnEstimate {
  const guess = (statistics?: ColumnStatistics) => columnOfTable(undefined, { rows: input.rows }, statistics);
  if (expression.kind === 'column') return input.column(expression.id) ?? guess();
  if (expression.kind === 'literal') return guess({ distinct: 1 });
  if (expression.kind === 'cast') {
    const values = estimateValues(expression.child, input);
    const keepsBounds = isIntegral(expression.child.type) && isIntegral(expression.type);
    return keepsBounds ? values : { ...values, min: undefined, max: undefined };
  }
  const divisor = expression.kind === 'call' && expression.name === '%' && expression.args[1];
  if (divisor && divisor.kind === 'literal' && isIntegral(divisor.type))
    return guess({ distinct: Math.abs(Number(divisor.value)) });
  if (expression.type.kind === 'boolean') return guess({ distinct: 2 });
  const [only, ...others] = columnsOf([expression]);
  const source = only && others.length === 0 ? input.column(only.id) : undefined;
  return source
    ? { ...source, isKnown: false, min: undefined, max: undefined, lineage: [{ table: source.lineage[0].table }] }
    : guess();
}
