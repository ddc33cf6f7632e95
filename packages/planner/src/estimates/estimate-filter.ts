import { conjunctsOf } from '../plan/build-plan.js';
import type { Call, Expression } from '../plan/expression.js';
import { isFloating } from '../types/data-type.js';
import { type ColumnEstimate, type Estimate, estimateOf, estimateValues, thinned } from './estimate.js';

/** The shares of rows that pass, where no statistics tell. */
const SHARE_EQUAL = 0.1;
const SHARE_LIKE = 0.1;
const SHARE_NULL = 0.05;
const SHARE_OTHER = 1 / 3;

const MIRRORED: Readonly<Record<string, string>> = { '<': '>', '<=': '>=', '>': '<', '>=': '<=' };

/** A term's share of the rows, and what it leaves of the one column that it tests. */
interface Outcome {
  readonly share: number;
  readonly narrowed?: readonly [id: number, ColumnEstimate];
}

/** Terms count as independent, except that each sees the bounds which those before it have set on its column. */
export function estimateFilter(input: Estimate, terms: readonly Expression[]): Estimate {
  if (terms.length === 0) return input;
  const columns = new Map<number, ColumnEstimate>();
  const current: Estimate = { rows: input.rows, column: (id) => columns.get(id) ?? input.column(id) };
  const ownShares = new Map<number, number>();
  let total = 1;
  for (const term of terms) {
    const { share, narrowed } = outcomeOf(term, current);
    total *= share;
    if (!narrowed) continue;
    columns.set(...narrowed);
    ownShares.set(narrowed[0], share * (ownShares.get(narrowed[0]) ?? 1));
  }
  return estimateOf(Math.max(input.rows * total, Math.min(1, input.rows)), (id) => {
    const own = ownShares.get(id) || 1;
    return thinned(current.column(id), input.rows * own, total / own);
  });
}

function outcomeOf(term: Expression, input: Estimate): Outcome {
  if (term.kind === 'literal') return { share: term.value === true ? 1 : 0 };
  if (term.kind !== 'call') return { share: 0.5 };
  const { name, args } = term;
  const shareOf = (condition: Expression) => outcomeOf(condition, input).share;
  switch (name) {
    case 'and':
      return { share: input.rows && estimateFilter(input, conjunctsOf(term)).rows / input.rows };
    case 'or':
      return { share: 1 - args.reduce((missed, each) => missed * (1 - shareOf(each)), 1) };
    case 'not':
      return { share: Math.max(SHARE_NULL, 1 - shareOf(args[0])) };
    case 'isnull':
    case 'isnotnull': {
      const nulls = estimateValues(args[0], input).nullShare ?? SHARE_NULL;
      // An outer join beneath may have added NULLs.
      return { share: name === 'isnull' ? Math.max(nulls, SHARE_NULL) : 1 - nulls };
    }
    case 'like':
    case 'rlike':
    case 'contains':
    case 'startswith':
    case 'endswith':
      return { share: SHARE_LIKE };
    case '=':
    case '<=>':
    case 'in':
      return equality(args[0].kind === 'literal' ? args.toReversed() : args, input);
    default:
      return Object.hasOwn(MIRRORED, name) ? inequality(term, input) : { share: SHARE_OTHER };
  }
}

function equality([subject, ...values]: readonly Expression[], input: Estimate): Outcome {
  const column = estimateValues(subject, input);
  if (values.some(({ kind }) => kind !== 'literal')) return { share: SHARE_EQUAL };
  const share = column.isKnown
    ? Math.min(1, values.length / column.distinct) * (1 - (column.nullShare ?? 0))
    : Math.min(0.5, SHARE_EQUAL * values.length);
  const distinct = Math.min(column.distinct, values.length);
  return narrowing(subject, share, { ...column, distinct, isKnown: true, min: undefined, max: undefined });
}

function inequality({ name, args }: Call, input: Estimate): Outcome {
  const isMirrored = args[0].kind === 'literal';
  const [subject, limit] = isMirrored ? args.toReversed() : args;
  const operator = isMirrored ? MIRRORED[name] : name;
  const column = estimateValues(subject, input);
  const { min, max } = column;
  const value = limit.kind === 'literal' && ['number', 'bigint'].includes(typeof limit.value) && Number(limit.value);
  if (min === undefined || max === undefined || value === false || !Number.isFinite(value))
    return { share: SHARE_OTHER };
  const step = isFloating(subject.type) ? 0 : 1;
  const gap = operator.endsWith('=') ? 0 : step;
  const [low, high] = operator.startsWith('<') ? [min, Math.min(max, value - gap)] : [Math.max(min, value + gap), max];
  const covered = low > high ? 0 : (high - low + step) / (max - min + step || 1) || 1;
  const left = { ...column, min: low, max: high, distinct: Math.max(1, column.distinct * covered) };
  return narrowing(subject, covered * (1 - (column.nullShare ?? 0)), left);
}

const narrowing = (subject: Expression, share: number, column: ColumnEstimate): Outcome =>
  subject.kind === 'column'
    ? { share, narrowed: [subject.id, { ...column, domain: Math.min(column.domain, column.distinct), nullShare: 0 }] }
    : { share };
