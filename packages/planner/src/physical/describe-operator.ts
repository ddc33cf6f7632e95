import { maskSecrets } from '../mask-secrets.js';
import type { Attribute, Expression } from '../plan/expression.js';
import type { AggregateCall, FrameBound, WindowCall } from '../plan/logical-plan.js';
import { quoteIfNeeded, sameType, typeName, type VariantKeys } from '../types/data-type.js';
import { inequalitiesOf } from './join-inequalities.js';
import type { Exchange, HashJoin, Partitioning, PhysicalNode, PhysicalPlan, PhysicalScan } from './physical-plan.js';
import { showExpression, showList, showOperand, showSortKey } from './show-expression.js';
import { isBroadcast } from './task-inputs.js';

export interface OperatorDescription {
  readonly name: string;
  readonly details: string;
}

const list = (expressions: readonly Expression[]) => `[${showList(expressions, showExpression)}]`;
const words = (...parts: (string | false | undefined)[]) => parts.filter(Boolean).join(' ');

/** What an operator does, in one line. */
export function describeOperator(node: PhysicalPlan): OperatorDescription {
  switch (node.kind) {
    case 'scan':
      return { name: 'Scan', details: describeScan(node) };
    case 'range':
      return { name: 'Range', details: `from ${node.start} to ${node.end} step ${node.step}` };
    case 'values':
      return { name: 'Values', details: `${list(node.output)} rows=${node.rows.length}` };
    case 'project':
      return { name: 'Project', details: showList(node.expressions, (each, i) => aliased(each, node.output[i])) };
    case 'filter':
      return { name: 'Filter', details: showExpression(node.condition) };
    case 'generate': {
      const name = `${node.position ? 'pos' : ''}explode${node.outer ? '_outer' : ''}`;
      const generated = list(node.output.slice(node.kept.length));
      return { name: 'Generate', details: `${name}(${showExpression(node.collection)}) AS ${generated}` };
    }
    case 'expand':
      return { name: 'Expand', details: showList(node.projections, list) };
    case 'hashAggregate': {
      const calls = showList(node.aggregates, describeCall);
      return {
        name: 'HashAggregate',
        details: words(
          node.phase,
          calls,
          node.keys.length > 0 && `by ${list(node.keys)}`,
          node.sets && `in ${node.sets.length} sets`,
        ),
      };
    }
    case 'exchange':
      return {
        name: 'Exchange',
        details: `${describePartitioning(node.partitioning)}, from stage ${node.stageId}${describeReading(node)}`,
      };
    case 'limit':
      return {
        name: 'Limit',
        details: words(node.limit === Infinity ? 'ALL' : `${node.limit}`, node.offset > 0 && `OFFSET ${node.offset}`),
      };
    case 'sort':
      return { name: 'Sort', details: showList(node.order, showSortKey) };
    case 'sortRuns':
      return { name: 'SortRuns', details: showList(node.order, showSortKey) };
    case 'topN':
      return { name: 'TopN', details: `${node.count} by ${showList(node.order, showSortKey)}` };
    case 'groupTop': {
      const best = `${node.count}${node.isDense ? ' values' : ''} by ${showSortKey(node.order)}`;
      return { name: 'GroupTop', details: words(best, node.keys.length > 0 && `for each ${list(node.keys)}`) };
    }
    case 'window':
      return { name: 'Window', details: describeWindow(node) };
    case 'hashJoin':
      return describeJoin(node);
    case 'union':
      return { name: 'Union', details: '' };
    case 'coalesce':
      return { name: 'Coalesce', details: `${node.childPartitions} partitions into ${node.partitions}` };
  }
}

function aliased(expression: Expression, column: Attribute): string {
  const text = showExpression(expression);
  const isAlias = /^\w+$/.test(column.name) && text !== column.name;
  return isAlias ? `${text} AS ${column.name}` : text;
}

function describeScan({ source, output, filters }: PhysicalScan): string {
  const from =
    source.kind !== 'files'
      ? source.kind
      : `${source.format} ${showList(source.reference.paths, (path) => JSON.stringify(maskSecrets(path)))}`;
  const types = new Map(source.schema.map(({ name, type }) => [name, type]));
  // A column of which only some fields are read shows them.
  const showColumn = (column: Attribute) =>
    showExpression(column) +
    (column.type.kind === 'variant' && column.type.wanted ? `: ${showKeys(column.type.wanted)}` : '') +
    (sameType(column.type, types.get(column.name) ?? column.type) ? '' : `: ${typeName(column.type)}`);
  return words(from, showList(output, showColumn), filters.length > 0 && `filters=${list(filters)}`);
}

const showKeys = (keys: VariantKeys): string =>
  `{${showList(keys, ({ key, inside }) => quoteIfNeeded(key) + (inside ? `: ${showKeys(inside)}` : ''))}}`;

const describeReading = ({ isReadWhole, partitions }: Exchange) =>
  isReadWhole ? ', broadcast' : partitions === undefined ? '' : `, read as ${partitions}`;

function describePartitioning(partitioning: Partitioning): string {
  switch (partitioning.kind) {
    case 'single':
    case 'broadcast':
    case 'shared':
      return partitioning.kind;
    case 'hash':
      return `hash(${showList(partitioning.keys, showExpression)}) into ${partitioning.count}`;
    case 'roundRobin':
      return `round robin into ${partitioning.count}`;
    case 'range':
      return `range(${showList(partitioning.order, showSortKey)}) into ${partitioning.count}`;
  }
}

const describeCall = ({ call, distinct, filter }: AggregateCall) =>
  words(
    `${call.name}(${words(distinct && 'DISTINCT', showList(call.args, showExpression))})`,
    filter && `FILTER (WHERE ${showExpression(filter)})`,
  );

function describeBound(bound: FrameBound, side: 'PRECEDING' | 'FOLLOWING'): string {
  if (bound.kind === 'range') return showExpression(bound.value);
  if (bound.kind === 'rows') return `${Math.abs(bound.offset)} ${bound.offset < 0 ? 'PRECEDING' : 'FOLLOWING'}`;
  return bound.kind === 'unbounded' ? `UNBOUNDED ${side}` : 'CURRENT ROW';
}

function describeWindow({ functions, partitionBy, orderBy }: PhysicalNode<'window'>): string {
  const framed = ({ frame, ...call }: WindowCall) =>
    `${describeCall(call)} ${frame.unit.toUpperCase()} BETWEEN ${describeBound(frame.start, 'PRECEDING')} AND ${describeBound(frame.end, 'FOLLOWING')}`;
  return words(
    `[${showList(functions, framed)}]`,
    partitionBy.length > 0 && `PARTITION BY ${showList(partitionBy, showExpression)}`,
    orderBy.length > 0 && `ORDER BY ${showList(orderBy, showSortKey)}`,
  );
}

function describeJoin(node: HashJoin): OperatorDescription {
  const { type, keys, residual, membership, build } = node;
  const method =
    keys.length > 0 || membership ? 'HashJoin' : inequalitiesOf(node).length > 0 ? 'RangeJoin' : 'NestedLoopJoin';
  const equalities = showList(
    keys,
    (key) => `${showOperand(key.left)} ${key.nullSafe ? '<=>' : '='} ${showOperand(key.right)}`,
  );
  return {
    name: node.isLossy ? 'BloomFilterJoin' : (isBroadcast(node[build]) ? 'Broadcast' : '') + method,
    details: words(
      type,
      keys.length > 0 && `on [${equalities}]`,
      membership && `${list(membership.left)} IN ${list(membership.right)}`,
      residual && `where ${showExpression(residual)}`,
      `build=${build}`,
    ),
  };
}
