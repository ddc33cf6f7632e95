// Spark's `_metadata` column. A file counts as one block, so that no value depends on how it was cut.
import { pathToFileURL } from 'node:url';
import { FILE_METADATA, type InputFile } from '#planner/plan/source';
import type { DataType, Field } from '#planner/types/data-type';
import type { Value } from '#planner/types/value';
import { createBuilder } from '../../columns/builder.js';
import type { Column } from '../../columns/column.js';
import { constantColumn } from '../../columns/constant-column.js';
import { readValue } from '../../columns/read-value.js';
import type { ScannedBatch } from '../formats/format.js';
import { isRemote } from '../stores/paths.js';

type Getter = (batch: ScannedBatch, rows: Int32Array | undefined) => Column;

const ROW_INDEX = 'row_index';

const fieldsOf = (type: DataType) => (type.kind === 'struct' ? type.fields : []);

export const wantsRowIndex = ({ name, type }: Field) =>
  name === FILE_METADATA && fieldsOf(type).some((field) => field.name === ROW_INDEX);

/** `type` has the fields that are wanted, and `numbers` gives the rows' numbers from 1. */
export function metadataColumn({ name, size, modifiedMs }: InputFile, type: DataType, numbers: Getter): Getter {
  const url = isRemote(name) ? name : pathToFileURL(name).href.replace('file:///', 'file:/');
  const values: Record<string, Value> = {
    file_path: url,
    file_name: url.slice(url.lastIndexOf('/') + 1),
    file_size: size,
    file_block_start: 0,
    file_block_length: size,
    file_modification_time: Math.floor(modifiedMs) * 1000,
  };
  const getters = fieldsOf(type).map((field): Getter => {
    if (field.name === ROW_INDEX) return fromZero(numbers, field.type);
    const make = constantColumn(field.type, values[field.name]);
    return (batch, rows) => make((rows ?? batch).length);
  });
  return (batch, rows) => {
    const children = getters.map((get) => get(batch, rows));
    return { layout: 'struct', type, length: (rows ?? batch).length, validity: null, children };
  };
}

function fromZero(numbers: Getter, type: DataType): Getter {
  const builder = createBuilder(type);
  return (batch, rows) => {
    const column = numbers(batch, rows);
    builder.reset();
    for (let row = 0; row < column.length; row++) builder.append(Number(readValue(column, row)) - 1);
    return builder.view();
  };
}
