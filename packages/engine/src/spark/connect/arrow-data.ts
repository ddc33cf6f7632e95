// Rows and their types, to and from the server.
import { unsupported } from '#planner/errors';
import { DAY_TIME_UNITS } from '#planner/literals/interval-text';
import {
  arrayType,
  containsVariant,
  type DataType,
  decimalType,
  field,
  mapType,
  type Schema,
  type SimpleType,
  STRING,
  structType,
} from '#planner/types/data-type';
import { arrowEncoder, conversion, decodeIpc, TaskScope } from '#worker/entry/handoff';
import type { Batch, Column } from '#worker/entry/rows';
import { decodeBatch, encodeBatch } from '#worker/entry/rows';
import type { Rows } from '../../backend/backend.js';
import type { TypeMessage } from './messages.js';

const YEAR_MONTH_UNITS = ['year', 'month'] as const;

export const schemaFrom = ({ struct }: TypeMessage): Schema =>
  (struct?.fields ?? []).map(({ name = '', type, nullable = false }) => field(name, typeFrom(type), nullable));

function typeFrom(message: TypeMessage): DataType {
  const { kind = 'unknown', decimal, array, map, yearMonthInterval: months, dayTimeInterval: days } = message;
  if (decimal) return decimalType(decimal.precision ?? 10, decimal.scale ?? 0);
  if (array) return arrayType(typeFrom(array.element), array.containsNull ?? false);
  if (map) return mapType(typeFrom(map.key), typeFrom(map.value), map.valueContainsNull ?? false);
  if (months)
    return {
      kind: 'yearMonthInterval',
      start: YEAR_MONTH_UNITS[months.start ?? 0],
      end: YEAR_MONTH_UNITS[months.end ?? 1],
    };
  if (days)
    return { kind: 'dayTimeInterval', start: DAY_TIME_UNITS[days.start ?? 0], end: DAY_TIME_UNITS[days.end ?? 3] };
  if (kind === 'struct') return structType(schemaFrom(message));
  if (kind === 'char' || kind === 'varchar') return STRING;
  if (['udt', 'geometry', 'geography', 'time', 'unknown'].includes(kind))
    throw unsupported(`columns of the type ${kind.toUpperCase()}. Cast this one to a string`);
  return { kind: kind as SimpleType['kind'] };
}

/** Batches of their own, under `schema`, which knows what Arrow does not: nullability and the fields of intervals. */
export async function batchesFrom(ipc: Uint8Array, schema: Schema): Promise<Batch[]> {
  const scope = new TaskScope(0);
  try {
    const batches: Batch[] = [];
    const decoded = decodeIpc(ipc, scope);
    const withVariants = (column: Column, i: number) =>
      containsVariant(schema[i].type)
        ? conversion(column.type, decoded.schema[i].type, schema[i].name)(column)
        : column;
    for await (const { length, columns } of decoded.batches)
      batches.push(decodeBatch(encodeBatch({ length, columns: columns.map(withVariants) }), schema));
    return batches;
  } finally {
    scope.close();
  }
}

export function ipcStreamOf({ schema, batches }: Rows): Uint8Array {
  const encoder = arrowEncoder({ schema });
  return Buffer.concat([encoder.preamble(), ...batches.map(encoder.encode), encoder.ending()]);
}
