import type { ListaggOptions } from '#planner/functions/aggregate/lists';
import type { Call } from '#planner/plan/expression';
import { type BytesColumn, type Column, isValid, type StructColumn } from '../../../columns/column.js';
import type { BytesBuilder } from '../../../columns/flat-builders.js';
import { copyBytes, encodeUtf8 } from '../../../columns/utf8.js';
import { compareRows } from '../../../keys/compare-rows.js';
import type { BufferOwner } from '../../../memory/heap-buffer.js';
import type { Accumulator } from './accumulator.js';
import { ListBag, SetBag } from './bags.js';
import { Collector, elementTypeOf, rowsBetween } from './collector.js';
import { asStruct } from './inputs.js';

/** Collects structs of the value and its sort keys, which follow the delimiter among the arguments. */
export function listagg(call: Call, owner: BufferOwner, distinct: boolean): Accumulator {
  const { delimiter, order } = call.options as ListaggOptions;
  const separator = typeof delimiter === 'string' ? encodeUtf8(delimiter) : delimiter;
  const elementType = elementTypeOf(call);
  return new Collector(call, owner, {
    bag: distinct ? SetBag : ListBag,
    elementsOf: ([value, , ...keys]) => asStruct(elementType, [value, ...keys], value.validity),
    finish(elements, start, end, results) {
      if (start === end) return results.appendNull();
      const [values, ...keys] = (elements as StructColumn).children;
      const rows = rowsBetween(start, end);
      if (keys.length > 0) rows.sort((a, b) => compareByKeys(keys, order, a, b) || a - b);
      appendJoined(values as BytesColumn, rows, separator, results as BytesBuilder);
    },
  });
}

function compareByKeys(keys: readonly Column[], order: ListaggOptions['order'], a: number, b: number): number {
  for (let i = 0; i < keys.length; i++) {
    const ascending = compareRows(keys[i], a, keys[i], b);
    if (ascending === 0) continue;
    const reversed = isValid(keys[i], a) && isValid(keys[i], b) ? order[i].descending : !order[i].nullsFirst;
    return reversed ? -ascending : ascending;
  }
  return 0;
}

function appendJoined({ offsets, bytes }: BytesColumn, rows: Int32Array, separator: Uint8Array, results: BytesBuilder) {
  let at = results.reserveBytes(rows.reduce((sum, row) => sum + offsets[row + 1] - offsets[row] + separator.length, 0));
  for (const row of rows) {
    copyBytes(bytes, offsets[row], offsets[row + 1], results.bytes, at);
    at += offsets[row + 1] - offsets[row];
    copyBytes(separator, 0, separator.length, results.bytes, at);
    at += separator.length;
  }
  results.offsets[++results.length] = at - separator.length;
}
