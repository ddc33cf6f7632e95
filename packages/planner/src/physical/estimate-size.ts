import type { LogicalPlan, Range, Scan } from '../plan/logical-plan.js';
import type { DataType, Schema } from '../types/data-type.js';

/** Guesses at what nothing but the data could tell. They lean high: too many partitions cost less than too few. */
const STRING_BYTES = 20;
const COLLECTION_LENGTH = 6;
const FILTER_SELECTIVITY = 0.5;
const ROWS_PER_GROUP = 4;

function typeBytes(type: DataType): number {
  switch (type.kind) {
    case 'string':
    case 'binary':
      return STRING_BYTES;
    case 'array':
      return 4 + COLLECTION_LENGTH * typeBytes(type.element);
    case 'map':
      return 4 + COLLECTION_LENGTH * (typeBytes(type.key) + typeBytes(type.value));
    case 'struct':
      return rowBytes(type.fields);
    case 'decimal':
      return 16;
    default:
      return 8;
  }
}

const rowBytes = (fields: Schema) => fields.reduce((sum, { type }) => sum + typeBytes(type), 1);

export function rangeLength({ start, end, step }: Range): bigint {
  const [distance, stride] = step > 0n ? [end - start, step] : [start - end, -step];
  return distance > 0n ? (distance + stride - 1n) / stride : 0n;
}

function scanRows({ source }: Scan): number {
  if (source.kind === 'memory') return source.chunks.reduce((sum, { rowCount }) => sum + rowCount, 0);
  return source.files.reduce((sum, file) => sum + (file.rowCount ?? file.size / rowBytes(file.schema)), 0);
}

const knownRows = new WeakMap<LogicalPlan, number>();

export function estimateRows(plan: LogicalPlan): number {
  const rows = knownRows.get(plan) ?? guessRows(plan);
  knownRows.set(plan, rows);
  return rows;
}

function guessRows(plan: LogicalPlan): number {
  switch (plan.kind) {
    case 'scan':
      return scanRows(plan);
    case 'range':
      return Number(rangeLength(plan));
    case 'values':
      return plan.rows.length;
    case 'filter':
      return estimateRows(plan.child) * FILTER_SELECTIVITY;
    case 'generate':
      return estimateRows(plan.child) * COLLECTION_LENGTH;
    case 'expand':
      return estimateRows(plan.child) * plan.projections.length;
    case 'aggregate':
      return plan.keys.length === 0 ? 1 : estimateRows(plan.child) / ROWS_PER_GROUP;
    case 'limit':
      return Math.min(plan.limit, estimateRows(plan.child));
    case 'union':
      return plan.children.reduce((sum, child) => sum + estimateRows(child), 0);
    case 'join': {
      const [left, right] = [estimateRows(plan.left), estimateRows(plan.right)];
      if (!['inner', 'left', 'right', 'full'].includes(plan.type)) return left;
      return plan.condition ? Math.max(left, right) : left * right;
    }
    default:
      return estimateRows(plan.child);
  }
}

/** The bytes that the plan's rows would take in memory. */
export const estimateBytes = (plan: LogicalPlan) => estimateRows(plan) * rowBytes(plan.output);
