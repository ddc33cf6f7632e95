import { type Expression, literal } from '../plan/expression.js';
import { BOOLEAN, DOUBLE, INT, typeName } from '../types/data-type.js';
import { castFor } from './match-parameters.js';
import { type CallSite, windowFunction } from './signature.js';

/** `offset` counts from the current row, negative before it; for `nth_value`, from 1 at the frame's start. */
export interface OffsetOptions {
  readonly offset: number;
  readonly ignoreNulls: boolean;
}

const overTies = (call: string, result: string) =>
  [
    `SELECT collect_list(y) FROM (SELECT ${call} OVER (ORDER BY x) AS y FROM VALUES (3), (5), (5), (8), (9) AS t(x))`,
    result,
  ] as const;

function positiveConstant(expression: Expression, parameter: string, site: CallSite): number {
  const value = site.constant(expression, parameter);
  if (Number(value) > 0) return Number(value);
  throw site.mismatch('VALUE_OUT_OF_RANGE', `${parameter} must be at least 1, not ${value ?? 'NULL'}`);
}

/** Spark lets a ranking function have arguments, and ignores them. */
const ranking = { parameters: { '...ignored': 'any' }, coerce: () => [], nullable: false } as const;

const shifted = (direction: 1 | -1) =>
  ({
    parameters: { value: 'any', 'offset?': INT, 'default?': 'any' },
    clauses: ['ignoreNulls'],
    coerce: (
      [value, offset = literal(1, INT), fallback = literal(null, value.type)]: readonly Expression[],
      site: CallSite,
    ) => [value, offset, site.cast(castFor(fallback, value.type, 'the default', site), value.type)],
    options([, offset]: readonly Expression[], site: CallSite): OffsetOptions {
      const rows = site.constant(offset, 'the offset');
      if (rows === null) throw site.mismatch('UNEXPECTED_NULL', 'the offset must not be NULL');
      return { offset: direction * Number(rows), ignoreNulls: site.ignoreNulls === true && rows !== 0 };
    },
    returns: ([value]: readonly Expression[]) => value.type,
  }) as const;

export const windowFunctions = {
  row_number: windowFunction({
    doc: "The row's position in its partition, from 1.",
    example: overTies('row_number()', '[1, 2, 3, 4, 5]'),
    parameters: {},
    returns: INT,
    nullable: false,
  }),
  rank: windowFunction({
    doc: 'The position of the first row that ties with this one, so that ties leave gaps.',
    example: overTies('rank()', '[1, 2, 2, 4, 5]'),
    ...ranking,
    returns: INT,
  }),
  dense_rank: windowFunction({
    doc: 'The number of distinct sort keys up to this row, so that ties leave no gaps.',
    example: overTies('dense_rank()', '[1, 2, 2, 3, 4]'),
    ...ranking,
    returns: INT,
  }),
  percent_rank: windowFunction({
    doc: "The share of the partition's other rows that sort before this one.",
    example: overTies('percent_rank()', '[0.0, 0.25, 0.25, 0.75, 1.0]'),
    ...ranking,
    returns: DOUBLE,
  }),
  cume_dist: windowFunction({
    doc: "The share of the partition's rows that sort before this one or tie with it.",
    example: overTies('cume_dist()', '[0.2, 0.6, 0.6, 0.8, 1.0]'),
    parameters: {},
    returns: DOUBLE,
    nullable: false,
  }),
  ntile: windowFunction({
    doc: "The row's bucket, from 1, when the partition is cut evenly. The larger buckets come first.",
    example: overTies('ntile(3)', '[1, 1, 2, 2, 3]'),
    parameters: { 'buckets?': 'any' },
    options([buckets = literal(1, INT)], site) {
      if (buckets.type.kind === 'int') return { buckets: positiveConstant(buckets, 'buckets', site) };
      throw site.mismatch('UNEXPECTED_INPUT_TYPE', `buckets must be int, not ${typeName(buckets.type)}`);
    },
    returns: INT,
    nullable: false,
  }),
  lag: windowFunction({
    doc: 'The value `offset` rows earlier (1 unless given), or `default` where the partition has no such row. IGNORE NULLS counts only rows with a value.',
    example: overTies('lag(x, 2, 0)', '[0, 0, 3, 5, 5]'),
    ...shifted(-1),
  }),
  lead: windowFunction({
    doc: 'As `lag`, but `offset` rows later.',
    example: overTies('lead(x, 1, 0)', '[5, 5, 8, 9, 0]'),
    ...shifted(1),
  }),
  nth_value: windowFunction({
    doc: "The value in the frame's n-th row, from 1, or NULL. IGNORE NULLS counts only rows with a value.",
    example: overTies('nth_value(x, 4)', '[8, 8]'),
    parameters: { value: 'any', n: INT, 'ignoreNulls?': BOOLEAN },
    clauses: ['ignoreNulls'],
    options: ([, n, flag], site): OffsetOptions => ({
      offset: positiveConstant(n, 'n', site),
      ignoreNulls: site.ignoreNulls === true || (flag !== undefined && site.constant(flag, 'ignoreNulls') === true),
    }),
    returns: ([value]) => value.type,
  }),
};
