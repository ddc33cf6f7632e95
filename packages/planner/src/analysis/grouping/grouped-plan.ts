import type { Origin } from '../../errors.js';
import { aggregate, type Definition, define, idsOf } from '../../plan/build-plan.js';
import { type Attribute, type Call, type Expression, literal, newAttribute } from '../../plan/expression.js';
import type { AggregateCall, LogicalPlan } from '../../plan/logical-plan.js';
import { childrenOf, fingerprint, isConstant, mapChildren, substitute } from '../../plan/walk-expression.js';
import { mapAggregateCall } from '../../plan/walk-plan.js';
import { BIGINT, field, INT, quoteName, TINYINT } from '../../types/data-type.js';
import { toLong } from '../../types/value.js';
import { analysisError, type Environment } from '../environment.js';
import { computeColumns, hoistBeneath, refuseMarkers } from '../hoist.js';
import { aggregateOf, isMarker, markedName, markerParts } from '../markers.js';
import type { NamedColumn } from '../relation.js';
import { refuseCorrelatedScalars } from '../subqueries/refuse-correlation.js';
import { groupingFingerprint } from './grouping-fingerprint.js';
import type { Grouping } from './resolve-grouping.js';

/** Builds an aggregation, and turns expressions over its input into expressions over its result. */
export class GroupedPlan {
  readonly #keys: readonly Definition[];
  readonly #positions: ReadonlyMap<string, number>;
  readonly #keyKinds: ReadonlySet<Expression['kind']>;
  readonly #aggregates = new Map<string, { attribute: Attribute; call: AggregateCall }>();
  readonly #inputIds: ReadonlySet<number>;
  /** One bit for each key, the first highest, set where the row's grouping set leaves the key out. */
  readonly #groupingId = newAttribute(field('grouping_id', BIGINT, false));
  /** The same before the rows are grouped. */
  readonly #expandedId = newAttribute(this.#groupingId);

  constructor(
    private readonly input: LogicalPlan,
    private readonly grouping: Grouping,
    private readonly environment: Environment,
    /** How and where the query names a column of the input, for errors. */
    private readonly mentionOf?: (id: number) => { name: string; origin?: Origin } | undefined,
  ) {
    this.#keys = grouping.keys.map((key) => {
      const name = key.kind === 'column' ? key.name : 'key';
      return { attribute: newAttribute({ ...key, name, nullable: key.nullable || !!grouping.sets }), expression: key };
    });
    this.#positions = new Map(grouping.keys.map((key, i) => [groupingFingerprint(key), i]));
    this.#keyKinds = new Set(grouping.keys.map(({ kind }) => kind));
    this.#inputIds = idsOf(input.output);
    if (grouping.sets && grouping.keys.length > 64) {
      throw analysisError('GROUPING_SIZE_LIMIT_EXCEEDED', 'Grouping sets may have at most 64 keys.');
    }
  }

  isKey(expression: Expression): boolean {
    return this.#positions.has(groupingFingerprint(expression));
  }

  /** A column of the input that the expression reads outside any key or aggregate. */
  ungroupedColumn(expression: Expression): Attribute | undefined {
    if (isMarker(expression, 'aggregate', 'grouping', 'grouping_id') || this.#keyFor(expression)) return undefined;
    if (expression.kind === 'column') return this.#inputIds.has(expression.id) ? expression : undefined;
    for (const child of childrenOf(expression)) {
      const column = this.ungroupedColumn(child);
      if (column) return column;
    }
    return undefined;
  }

  /** A selected subquery that reads the input must be a key as a whole. */
  checkSelected(expression: Expression): void {
    if (isMarker(expression, 'aggregate') || this.#keyFor(expression)) return;
    if (!isMarker(expression, 'subquery')) for (const child of childrenOf(expression)) this.checkSelected(child);
    else
      refuseCorrelatedScalars(
        [expression],
        'outside GROUP BY and aggregate functions',
        'SCALAR_SUBQUERY_IS_IN_GROUP_BY_OR_AGGREGATE_FUNCTION',
      );
  }

  rewrite(expression: Expression): Expression {
    if (expression.kind === 'call' && isMarker(expression, 'aggregate')) return this.#aggregate(expression);
    if (expression.kind === 'call' && isMarker(expression, 'grouping', 'grouping_id'))
      return this.#grouping(expression, this.#groupingId);
    const key = this.#keyFor(expression);
    if (key) return key;
    if (expression.kind === 'column' && this.#inputIds.has(expression.id)) throw this.#ungrouped(expression);
    const mapped = mapChildren(expression, (child) => this.rewrite(child));
    return mapped !== expression && this.grouping.sets ? { ...mapped, nullable: true } : mapped;
  }

  /** What a column of the input is called in the result, where it must be a key. */
  keyColumn(column: NamedColumn): NamedColumn {
    const attribute = this.rewrite(column.attribute);
    return attribute.kind === 'column' ? { ...column, attribute } : column;
  }

  /** With the aggregates of everything rewritten so far. */
  build(): LogicalPlan {
    const { sets } = this.grouping;
    const { child, keys } = sets ? this.#expand(sets) : { child: this.input, keys: this.#keys };
    return hoistBeneath(aggregate(child, keys, [...this.#aggregates.values()]), this.environment);
  }

  /** A constant stays one, since some functions need it so, unless a grouping set may leave it out. */
  #keyFor(expression: Expression): Attribute | undefined {
    if (!this.#keyKinds.has(expression.kind) || (!this.grouping.sets && isConstant(expression))) return undefined;
    const position = this.#positions.get(groupingFingerprint(expression));
    return position === undefined ? undefined : this.#keys[position].attribute;
  }

  #aggregate(marked: Call): Attribute {
    const print = fingerprint(marked);
    const found = this.#aggregates.get(print) ?? {
      attribute: define(markedName(marked), marked).attribute,
      call: mapAggregateCall(aggregateOf(marked), (part) =>
        substitute(part, (node) =>
          node.kind === 'call' && isMarker(node, 'grouping', 'grouping_id')
            ? this.#grouping(node, this.#expandedId)
            : undefined,
        ),
      ),
    };
    this.#aggregates.set(print, found);
    return found.attribute;
  }

  #grouping(marked: Call, groupingId: Attribute): Expression {
    if (!this.grouping.sets) refuseMarkers([marked], 'here', ['grouping', 'grouping_id']);
    const positions = markerParts(marked).map((key) => this.#positions.get(groupingFingerprint(key)));
    if (isMarker(marked, 'grouping_id')) {
      const listsKeys = positions.length === this.#keys.length && positions.every((position, i) => position === i);
      if (positions.length === 0 || listsKeys) return groupingId;
      throw analysisError(
        'GROUPING_ID_COLUMN_MISMATCH',
        'grouping_id takes every key in order, or none.',
        marked.origin,
      );
    }
    const [position] = positions;
    if (position === undefined) throw analysisError('GROUPING_COLUMN_MISMATCH', 'grouping takes a key.', marked.origin);
    const { site } = this.environment;
    const shifted = site.call('shiftright', groupingId, literal(this.#keys.length - 1 - position, INT));
    return site.cast(site.call('&', shifted, literal(1, BIGINT)), TINYINT);
  }

  /** Repeats each row for each grouping set. The set's own number keeps a repeated set's groups apart. */
  #expand(sets: readonly ReadonlySet<number>[]) {
    const values = this.#keys.map(({ attribute, expression }) => define(attribute.name, expression));
    const child = computeColumns(this.input, values, this.environment);
    const projections = sets.map((set, index) => {
      const bits = values.reduce((id, _, i) => id * 2n + (set.has(i) ? 0n : 1n), 0n);
      const keys = values.map(({ attribute }, i) => (set.has(i) ? attribute : literal(null, attribute.type)));
      return [...this.input.output, ...keys, literal(toLong(BigInt.asIntN(64, bits)), BIGINT), literal(index, INT)];
    });
    const results = [...this.#keys.map(({ attribute }) => attribute), this.#groupingId];
    const expanded = [
      ...results.slice(0, -1).map(newAttribute),
      this.#expandedId,
      newAttribute(field('grouping_set', INT, false)),
    ];
    const repeats = new Set(sets.map((set) => [...set].sort().join())).size < sets.length;
    if (repeats) results.push(newAttribute(field('grouping_set', INT, false)));
    return {
      child: { kind: 'expand', child, projections, output: [...this.input.output, ...expanded] } satisfies LogicalPlan,
      keys: results.map((attribute, i) => ({ attribute, expression: expanded[i] })),
    };
  }

  #ungrouped({ id, name: original }: Attribute) {
    const { name, origin } = this.mentionOf?.(id) ?? { name: original };
    const advice = 'Add it to GROUP BY, or wrap it in any_value if any of its values will do.';
    return this.#keys.length === 0 && !this.grouping.sets
      ? analysisError(
          'MISSING_GROUP_BY',
          `The query aggregates without GROUP BY, yet reads ${quoteName(name)}. ${advice}`,
          origin,
        )
      : analysisError('MISSING_AGGREGATION', `${quoteName(name)} is neither a key nor aggregated. ${advice}`, origin);
  }
}
