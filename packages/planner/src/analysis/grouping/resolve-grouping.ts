import type { Origin } from '../../errors.js';
import { MAX_GROUPING_SETS } from '../../limits.js';
import { idsOf, readsAny, replaceColumns } from '../../plan/build-plan.js';
import type { Expression } from '../../plan/expression.js';
import type { UnresolvedExpression } from '../../plan/unresolved-expression.js';
import type { GroupingItem, Select } from '../../plan/unresolved-plan.js';
import { columnsOf, substitute } from '../../plan/walk-expression.js';
import { containsVariant } from '../../types/data-type.js';
import { analysisError } from '../environment.js';
import { resolveExpression } from '../expressions/resolve-expression.js';
import { matchName } from '../expressions/resolve-name.js';
import { refuseMarkers } from '../hoist.js';
import { hasMarker, isMarker } from '../markers.js';
import { sameName } from '../relation.js';
import type { Scope } from '../scope.js';
import { columnsNamed } from '../scope.js';
import type { SelectList } from '../select-items.js';
import { refuseCorrelated, refuseCorrelatedPlan } from '../subqueries/refuse-correlation.js';
import { groupingFingerprint } from './grouping-fingerprint.js';

export interface Grouping {
  /** Distinct, and over the input. */
  readonly keys: readonly Expression[];
  /** The positions in `keys` of each grouping set. */
  readonly sets?: readonly ReadonlySet<number>[];
}

/** The position, from 1, that an integer literal stands for in GROUP BY and ORDER BY. */
export const ordinalOf = (expression: UnresolvedExpression) =>
  expression.kind === 'literal' && expression.type.kind === 'int' && typeof expression.value === 'number'
    ? expression.value
    : undefined;

export const isKeywordAll = (expression: UnresolvedExpression, scope: Scope) =>
  expression.kind === 'name' &&
  expression.parts.length === 1 &&
  sameName(expression.parts[0], 'all') &&
  !matchName(expression, scope);

export function resolveGrouping({ groupBy = [], items }: Select, list: SelectList, input: Scope): Grouping {
  const defined = new Map(list.definitions.map(({ attribute, expression }) => [attribute.id, expression]));
  const named = list.columns.filter(({ attribute }) => defined.has(attribute.id));
  const aliases = named.filter((column) => columnsNamed(named, column.name)[0] === column);
  const scope = { ...input, tiers: [...input.tiers, { columns: aliases }] };
  const selected = list.columns.map(({ attribute }) => defined.get(attribute.id) ?? attribute);
  const itemIds = idsOf([
    ...list.definitions.map(({ attribute }) => attribute),
    ...list.generators.flatMap(({ output }) => output),
  ]);

  const keys: Expression[] = [];
  const positions = new Map<string, number>();
  const addKey = (key: Expression, origin?: Origin) => {
    refuseMarkers([key], 'in GROUP BY', ['aggregate'], 'GROUP_BY_AGGREGATE', origin);
    refuseMarkers([key], 'in GROUP BY', ['window', 'grouping', 'grouping_id']);
    if (readsAny(key, itemIds)) {
      const reason = 'GROUP BY cannot use an item that reads an alias or a generator of the same SELECT.';
      throw analysisError('UNSUPPORTED_FEATURE.LATERAL_COLUMN_ALIAS_IN_GROUP_BY', reason, origin);
    }
    refuseCorrelated([key], 'in GROUP BY', input.environment, origin);
    if (containsVariant(key.type)) {
      const reason = 'Rows cannot be grouped by a variant. Cast it to another type.';
      throw analysisError('GROUP_EXPRESSION_TYPE_IS_NOT_ORDERABLE', reason, origin);
    }
    const print = groupingFingerprint(key);
    const position = positions.get(print) ?? keys.push(key) - 1;
    positions.set(print, position);
    return position;
  };
  const resolveKey = (key: UnresolvedExpression) => {
    const { origin } = key;
    const ordinal = ordinalOf(key);
    if (ordinal === undefined) return addKey(replaceColumns(resolveExpression(key, scope), defined), origin);
    if (items.some(({ kind }) => kind === 'star')) {
      throw analysisError('STAR_GROUP_BY_POS', 'GROUP BY cannot use positions when SELECT has a `*`.', origin);
    }
    return addKey(itemAt(ordinal, selected, origin), origin);
  };

  const [first] = groupBy;
  if (groupBy.length === 1 && first.kind === 'key' && isKeywordAll(first.expression, scope)) {
    for (const key of inferKeys(selected, defined, first.expression.origin)) addKey(key, first.expression.origin);
    return { keys };
  }
  let sets: number[][] = [[]];
  for (const item of groupBy) {
    const choices = setsOf(item, resolveKey);
    if (sets.length * choices.length > MAX_GROUPING_SETS) throw tooManySets();
    sets = sets.flatMap((set) => choices.map((choice) => [...set, ...choice]));
  }
  if (groupBy.every(({ kind }) => kind === 'key')) return { keys };
  refuseCorrelatedPlan(input.input.plan, 'beneath grouping sets', input.environment);
  return { keys, sets: sets.map((set) => new Set(set)) };
}

function itemAt(ordinal: number, selected: readonly Expression[], origin?: Origin): Expression {
  if (ordinal < 1 || ordinal > selected.length) {
    const reason = `GROUP BY position ${ordinal} is not between 1 and ${selected.length}.`;
    throw analysisError('GROUP_BY_POS_OUT_OF_RANGE', reason, origin);
  }
  if (!hasMarker(selected[ordinal - 1], 'aggregate')) return selected[ordinal - 1];
  throw analysisError('GROUP_BY_POS_AGGREGATE', `GROUP BY position ${ordinal} is an aggregate.`, origin);
}

function inferKeys(selected: readonly Expression[], defined: ReadonlyMap<number, Expression>, origin?: Origin) {
  const aggregates = (item: Expression): boolean =>
    hasMarker(item, 'aggregate') ||
    columnsOf([item]).some(({ id }) => defined.has(id) && aggregates(defined.get(id) ?? item));
  const keys = selected.filter((item) => !aggregates(item));
  const outsideAggregates = selected.map((item) =>
    substitute(item, (node) => (node.kind === 'call' && isMarker(node, 'aggregate') ? node.args[0] : undefined)),
  );
  if (keys.length > 0 || columnsOf(outsideAggregates).every(({ id }) => defined.has(id))) return keys;
  const reason = 'GROUP BY ALL cannot tell the keys from this SELECT. List them.';
  throw analysisError('UNRESOLVED_ALL_IN_GROUP_BY', reason, origin);
}

function setsOf(item: GroupingItem, resolveKey: (key: UnresolvedExpression) => number): number[][] {
  if (item.kind === 'key') return [[resolveKey(item.expression)]];
  item.keys?.forEach(resolveKey);
  const listed = item.sets.map((set) => set.map(resolveKey));
  if (item.kind === 'sets') return listed;
  if (item.kind === 'rollup') return [...listed.map((_, i) => listed.slice(0, listed.length - i).flat()), []];
  if (2 ** listed.length > MAX_GROUPING_SETS) throw tooManySets();
  const leftOut = (subset: number, i: number) => (subset >> (listed.length - 1 - i)) & 1;
  return Array.from({ length: 2 ** listed.length }, (_, subset) => listed.filter((_, i) => !leftOut(subset, i)).flat());
}

const tooManySets = () =>
  analysisError('GROUPING_SIZE_LIMIT_EXCEEDED', `GROUP BY may have at most ${MAX_GROUPING_SETS} grouping sets.`);
