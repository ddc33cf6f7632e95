import type { LogicalPlan, Range, Scan } from '../plan/logical-plan.js';
import { inputsOf } from '../plan/walk-plan.js';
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
  const bytes = rowBytes(source.schema);
  return source.files.reduce((sum, file) => sum + (file.rowCount ?? file.size / bytes), 0);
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

const hasFixedSize = ({ type }: Schema[number]) => !['string', 'binary', 'array', 'map', 'struct'].includes(type.kind);

/** The guessed bytes of a row's columns of fixed size, and of the others. */
function splitRowBytes(fields: Schema) {
  const fixed = rowBytes(fields.filter(hasFixedSize));
  return { fixed, varying: rowBytes(fields) - fixed };
}

/** How many times longer than guessed a scan's strings and collections must be, to fill files of their size. */
function scanStretch(scan: Scan): number {
  if (scan.source.kind === 'memory') return 1;
  const { fixed, varying } = splitRowBytes(scan.source.schema);
  const stored = scan.source.files.reduce((sum, { size }) => sum + size, 0) / scanRows(scan);
  return varying > 0 && Number.isFinite(stored) ? Math.max(1, (stored - fixed) / varying) : 1;
}

const knownStretches = new WeakMap<LogicalPlan, number>();

function stretchOf(plan: LogicalPlan): number {
  const stretch =
    knownStretches.get(plan) ??
    (plan.kind === 'scan'
      ? scanStretch(plan)
      : inputsOf(plan).reduce((most, each) => Math.max(most, stretchOf(each)), 1));
  knownStretches.set(plan, stretch);
  return stretch;
}

/** The bytes that the plan's rows would take in memory. */
export function estimateBytes(plan: LogicalPlan): number {
  const { fixed, varying } = splitRowBytes(plan.output);
  return estimateRows(plan) * (fixed + varying * stretchOf(plan));
}
