import type { DataType } from '#planner/types/data-type';
import { type Column, widthOf } from '../../../../columns/column.js';
import { constantColumn } from '../../../../columns/constant-column.js';
import { asWords } from '../../../../memory/heap-buffer.js';
import type { TaskScope } from '../../../../memory/task-scope.js';
import { fixedColumns } from '../../arrow/fixed-columns.js';
import { evenOffsets } from '../../arrow/offsets.js';
import { PHYSICAL } from '../footer.js';
import type { ParquetField } from '../schema.js';
import { check, pageLoops } from './loops.js';
import type { StoredValues } from './stored-values.js';

/** Makes a column of `length` slots out of the values that are not NULL. It is borrowed until the next. */
export type ToColumn = (stored: StoredValues, length: number, validity: Uint8Array | null) => Column;

export function columnMaker(field: ParquetField, type: DataType, scope: TaskScope): ToColumn {
  const make = fromSlots(field, type, scope);
  return (stored, length, validity) => make(stored.spread(length, validity), length, validity, stored);
}

type FromSlots = (slots: Uint8Array, length: number, validity: Uint8Array | null, stored: StoredValues) => Column;

/** Where Parquet's values are not laid out as Arrow's, they are first made so. */
function fromSlots(field: ParquetField, type: DataType, scope: TaskScope): FromSlots {
  const { type: source, leaf } = field;
  const loops = pageLoops();
  const spare = scope.heapBuffer();
  const resized = (bytes: number, resize: (slots: number, length: number, out: number, of: StoredValues) => void) => {
    const make = fixedColumns({ ...field, type: { ...source, bytes } as typeof source }, type, scope);
    return ((slots, length, validity, stored) => {
      const out = spare.reserve(length * bytes);
      resize(slots.byteOffset, length, out.byteOffset, stored);
      return make(out, length, validity);
    }) satisfies FromSlots;
  };
  if (type.kind === 'void' || type.kind === 'unreadable') {
    const nulls = constantColumn(type, null);
    return (_, length) => nulls(length);
  }
  if (source.kind === 'bool')
    return (values, length, validity) => ({ layout: 'fixed', type, length, validity, values });
  if (source.kind === 'utf8' || source.kind === 'binary') {
    if (typeof source.extent === 'string') {
      return (slots, length, validity, { text, textSize }) => {
        const bytes = text.reserve(textSize);
        return { layout: 'bytes', type, length, validity, offsets: asWords(slots), bytes };
      };
    }
    const offsetsOf = evenOffsets(scope, source.extent.size);
    return (bytes, length, validity) => ({
      layout: 'bytes',
      type,
      length,
      validity,
      offsets: offsetsOf(length),
      bytes,
    });
  }
  if (source.kind === 'int' && source.bytes < 4)
    return resized(source.bytes, (slots, length, out) => loops.narrowIntegers(slots, source.bytes, length, out));
  if (source.kind === 'decimal' && leaf?.physical === PHYSICAL.int32) return resized(8, loops.widenIntegers);
  if (source.kind === 'decimal' && leaf?.physical !== PHYSICAL.int64) {
    const bytes = 4 * widthOf(type);
    return resized(bytes, (slots, length, out, { isText, text, width }) => {
      const [values, offsets] = isText ? [text.address, slots] : [slots, 0];
      check(loops.readDecimals(values, width, offsets, length, out, bytes), 'decimal has more digits than its type');
    });
  }
  return fixedColumns(field, type, scope);
}
