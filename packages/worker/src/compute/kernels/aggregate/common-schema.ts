import { type DataType, STRING, typeSize, VOID } from '#planner/types/data-type';
import { columnOf } from '../../../columns/builder.js';
import type { BytesColumn, Column } from '../../../columns/column.js';
import { decodeUtf8 } from '../../../columns/utf8.js';
import { commonType, schemaText, widened } from '../variant/schemas.js';
import type { Accumulator } from './accumulator.js';
import { Input } from './inputs.js';

/** A rough size of each part of a type, for the memory budget. */
const BYTES_PER_TYPE = 100;

/** `schema_of_variant_agg`. A state is the type so far, as JSON. */
export class CommonSchema implements Accumulator {
  private readonly types: DataType[] = [];
  private readonly input = new Input();

  resize(groupCount: number): void {
    while (this.types.length < groupCount) this.types.push(VOID);
  }

  update(groups: Int32Array, [column]: readonly Column[], count: number): void {
    this.add(groups, column, count, widened);
  }

  merge(groups: Int32Array, states: Column, count: number): void {
    this.add(groups, states, count, (type, bytes, start, end) =>
      commonType(type, JSON.parse(decodeUtf8(bytes, start, end))),
    );
  }

  states(start: number, end: number): Column {
    return columnOf(
      STRING,
      this.types.slice(start, end).map((type) => JSON.stringify(type)),
    );
  }

  results(start: number, end: number): Column {
    return columnOf(STRING, this.types.slice(start, end).map(schemaText));
  }

  reset(): void {
    this.types.length = 0;
  }

  allocatedBytes(): number {
    return this.types.length * BYTES_PER_TYPE * typeSize(this.types[0] ?? VOID);
  }

  private add(
    groups: Int32Array,
    column: Column,
    count: number,
    widen: (type: DataType, bytes: Uint8Array, start: number, end: number) => DataType,
  ): void {
    const present = this.input.skipNulls(groups, column, count);
    const { bytes, offsets } = column as BytesColumn;
    for (let row = 0; row < count; row++) {
      const group = present[row];
      if (group >= 0) this.types[group] = widen(this.types[group], bytes, offsets[row], offsets[row + 1]);
    }
  }
}
