import type { UnresolvedExpression as Expression } from '#planner/plan/unresolved-expression';
import { type DataType, isDatetime, isNested, isNumeric, isOrderable } from '#planner/types/data-type';
import type { PathProfile } from '../api/profile-report.js';
import type { Totals } from '../check/queries.js';
import { call, operand } from '../column/expressions.js';
import { estimateDistinct } from './count-distinct.js';
import { commonestOf, histogramOf, quantilesOf, runsOf } from './summarise-sample.js';

export interface Measured {
  /** The values that are not NULL. */
  readonly present: number;
  /** The places that they have for each of their parts. */
  readonly inside: number;
  readonly figures: Omit<PathProfile, 'path' | 'type' | 'count' | 'nulls' | 'nullShare'>;
}

/** A longer string is cut for the sample. */
const LONGEST_SAMPLED = 200;
const DAY_MS = 86_400_000;

const isCollection = ({ kind }: DataType) => kind === 'array' || kind === 'map';
const isText = ({ kind }: DataType) => kind === 'string' || kind === 'binary';

/** What stands for a value in the aggregation: itself, its size, or only that it is there. */
export function standIn(value: Expression, type: DataType): Expression {
  if (type.kind === 'unreadable' || type.kind === 'void') return call('when', operand(false), operand(true));
  if (!isNested(type)) return value;
  return call('when', call('isnotnull', value), isCollection(type) ? call('size', value) : operand(true));
}

export interface PathColumn {
  readonly type: DataType;
  /** Its stand-ins. */
  readonly value: Expression;
  readonly isSampled: Expression;
  /** How many values there can be. */
  readonly most: number;
}

export function measurePath({ type, value, isSampled, most }: PathColumn, totals: Totals): () => Measured {
  const count = totals.add(call('count', value));
  const sampleOf = (each: Expression) =>
    totals.add<unknown[]>(call('sort_array', { ...call('collect_list', each), filter: isSampled }));

  function lengths(size: Expression) {
    const [min, max, sum] = ['min', 'max', 'sum'].map((name) => totals.add(call(name, size)));
    const sample = sampleOf(size);
    return (): Measured => {
      const length = { min: min(), max: max(), mean: sum() / count() };
      const weight = count() / (sample().length || 1);
      const histogram = histogramOf(sample() as number[], length.min, length.max, weight);
      const approximate = sample().length < count() ? (['histogram'] as const) : [];
      return { present: count(), inside: sum(), figures: { length, histogram, approximate } };
    };
  }

  function values() {
    const [min, max] = ['min', 'max'].map((name) => totals.add<unknown>(call(name, value)));
    const estimate = estimateDistinct(value, most, totals);
    const ofLengths = isText(type) ? lengths(totals.column(call('length', value))) : undefined;
    const sample = sampleOf(
      ofLengths ? call('when', isSampled, call('substring', value, operand(1), operand(LONGEST_SAMPLED))) : value,
    );
    return (): Measured => {
      const { length, histogram } = ofLengths?.().figures ?? {};
      const [runs, weight] = [runsOf(sample()), count() / (sample().length || 1)];
      const isExact = sample().length === count() && (length?.max ?? 0) <= LONGEST_SAMPLED;
      const figures = {
        distinct: isExact ? runs.length : Math.min(Math.max(estimate(), runs.length), count()),
        min: min(),
        max: max(),
        commonest: commonestOf(runs, weight),
        ...(length && { length, histogram }),
        ...((isNumeric(type) || isDatetime(type)) &&
          sample().length > 0 &&
          spreadOf(sample(), min(), max(), type, weight)),
      };
      const estimated = isExact ? [] : (['distinct', 'quantiles', 'commonest', 'histogram'] as const);
      return {
        present: count(),
        inside: 0,
        figures: { ...figures, approximate: estimated.filter((name) => name in figures) },
      };
    };
  }

  const measured = isCollection(type) ? lengths(value) : isNested(type) || !isOrderable(type) ? undefined : values();
  return () =>
    measured && count() > 0 ? measured() : { present: count(), inside: count(), figures: { approximate: [] } };
}

function spreadOf(sample: readonly unknown[], min: unknown, max: unknown, type: DataType, weight: number) {
  const unit = type.kind === 'date' ? DAY_MS : 1;
  const suffix = type.kind === 'timestamp_ntz' ? 'Z' : '';
  const toNumber = (value: unknown) =>
    (isDatetime(type) && typeof value === 'string' ? Date.parse(value + suffix) : Number(value)) / unit;
  const histogram = histogramOf(sample.map(toNumber), toNumber(min), toNumber(max), weight);
  return { quantiles: quantilesOf(sample), ...(histogram && { histogram }) };
}
