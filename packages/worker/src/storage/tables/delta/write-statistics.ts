import { decimalText } from '#planner/literals/decimal';
import { floorDivLong } from '#planner/literals/long-math';
import { MICROS_PER_DAY } from '#planner/literals/time/calendar';
import { type DataType, isDatetime, isNumeric, type Schema, structType } from '#planner/types/data-type';
import { addLong, type Long, multiplyLong, type Value } from '#planner/types/value';
import type { ColumnStatistics } from '../../formats/writer.js';
import type { WrittenFile } from '../part-files.js';

/** The `stats` of a file's action. It is put together as text, since a number must keep all its digits. */
export function statisticsText(
  { rowCount, statistics = [] }: WrittenFile,
  schema: Schema,
  indexedLeaves: number,
): string {
  const leaves = new Map(statistics.slice(0, indexedLeaves).map((leaf) => [JSON.stringify(leaf.path), leaf]));
  const tree = (print: (leaf: ColumnStatistics, type: DataType) => string | undefined) => {
    const at = (path: readonly string[], type: DataType): string | undefined => {
      const leaf = leaves.get(JSON.stringify(path));
      if (type.kind !== 'struct') return leaf && print(leaf, type);
      const members = type.fields.flatMap((field) => {
        const text = at([...path, field.name], field.type);
        return text === undefined ? [] : `${JSON.stringify(field.name)}:${text}`;
      });
      return members.length > 0 ? `{${members.join()}}` : undefined;
    };
    return at([], structType(schema)) ?? '{}';
  };
  const min = tree(({ min }, type) => boundText(min, type, false));
  const max = tree(({ max }, type) => boundText(max, type, true));
  const nulls = tree(({ nullCount }) => String(nullCount));
  return `{"numRecords":${rowCount},"minValues":${min},"maxValues":${max},"nullCount":${nulls}}`;
}

function boundText(value: Value | undefined, type: DataType, isUpper: boolean): string | undefined {
  if (value === undefined) return undefined;
  if (type.kind === 'string' || type.kind === 'boolean') return JSON.stringify(value);
  if (type.kind === 'decimal') return decimalText(value as Long, type.scale);
  if (isNumeric(type)) return Number.isFinite(Number(value)) ? String(value) : undefined;
  if (!isDatetime(type)) return undefined;
  const isDate = type.kind === 'date';
  const micros = isDate ? multiplyLong(value as Long, MICROS_PER_DAY) : addLong(value as Long, isUpper ? 999 : 0);
  const text: string | null = new Date(Number(floorDivLong(micros, 1000))).toJSON();
  if (!text || !/^\d{4}-/.test(text)) return undefined;
  return `"${isDate ? text.slice(0, 10) : type.kind === 'timestamp' ? text : text.slice(0, -1)}"`;
}
