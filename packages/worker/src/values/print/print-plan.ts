// How each part of a type is printed: by a loop of assembly/print, or by a function where there is none for it.

import type { DatetimeKind } from '#planner/literals/time/datetime-text';
import { type Zone, zoneOf } from '#planner/literals/time/zone';
import { type DataType, isDatetime, isFloating, STRING } from '#planner/types/data-type';
import type { Value } from '#planner/types/value';
import { columnOf } from '../../columns/builder.js';
import { type BytesColumn, type Column, isValid, widthOf } from '../../columns/column.js';
import { readValue } from '../../columns/read-value.js';
import { quoteText } from '../json/quote-text.js';
import { patternFormatter } from '../time/format-pattern.js';
import { valueFormatter } from '../value-text.js';
import /* defer */ * as variants from '../variant/columns.js';
import { loadPowersOfTen } from './loops.js';

export interface Spelling {
  readonly timeZone: string;
  /** Spark's pattern, where the default is not wanted. */
  patternOf(kind: DatetimeKind): string | undefined;
  /** Leaves out the fields of an object that are NULL. */
  readonly omitsNulls: boolean;
  /** For `to_json`, whose times end at milliseconds, whose tiny decimals have an exponent, and whose keys are so printed. */
  readonly functionKeys?: (key: Value, type: DataType) => string;
}

/** In the order of assembly/print/node.ts. */
const KINDS = [
  ...['boolean', 'tinyint', 'smallint', 'int', 'bigint', 'decimal64', 'decimal128', 'float', 'double'],
  ...['date', 'timestamp', 'timestamp_ntz', 'binary', 'string', 'printed', 'json', 'array', 'map', 'struct'],
];

export interface PrintPlan {
  readonly kind: number;
  readonly scale?: number;
  /** For a field: its name as JSON, with a colon after it. */
  readonly label?: string;
  readonly children?: readonly PrintPlan[];
  /** Gives the text of some rows, where no loop can. */
  readonly print?: (column: Column, start: number, end: number) => Column;
  /** Of timestamps, unless it is UTC. */
  readonly zone?: Zone;
}

const loop = (kind: string) => ({ kind: KINDS.indexOf(kind) });
const printed = (format: (value: never) => string): PrintPlan => ({
  ...loop('printed'),
  print(column, start, end) {
    const text = (row: number) => (isValid(column, row) ? format(readValue(column, row) as never) : null);
    return columnOf(
      STRING,
      Array.from({ length: end - start }, (_, index) => text(start + index)),
    );
  },
});

export function printPlan(type: DataType, spelling: Spelling): PrintPlan {
  const { timeZone, functionKeys } = spelling;
  const pattern = isDatetime(type) ? spelling.patternOf(type.kind as DatetimeKind) : undefined;
  if (pattern !== undefined) return printed(patternFormatter(pattern, type.kind as DatetimeKind, timeZone));
  if (isFloating(type)) loadPowersOfTen();
  switch (type.kind) {
    case 'boolean':
    case 'tinyint':
    case 'smallint':
    case 'int':
    case 'bigint':
    case 'float':
    case 'double':
    case 'date':
    case 'timestamp_ntz':
    case 'binary':
    case 'string':
      return loop(type.kind);
    case 'void':
    case 'unreadable':
      return loop('boolean');
    case 'decimal':
      return { ...loop(widthOf(type) === 2 ? 'decimal64' : 'decimal128'), scale: type.scale };
    case 'timestamp': {
      const zone = zoneOf(timeZone);
      return { ...loop(type.kind), zone: zone.isFixed && zone.offsetAt(0) === 0 ? undefined : zone };
    }
    case 'yearMonthInterval':
    case 'dayTimeInterval':
    case 'calendarInterval':
      return printed(valueFormatter(type, timeZone));
    case 'variant':
      return {
        ...loop('json'),
        print: (column, start, end) => variants.variantsAsText(column as BytesColumn, timeZone, start, end),
      };
    case 'array':
      return { ...loop(type.kind), children: [printPlan(type.element, spelling)] };
    case 'map': {
      const isPrinted = functionKeys && type.key.kind !== 'string';
      const key = isPrinted ? printed((key) => functionKeys(key, type.key)) : printPlan(type.key, spelling);
      return {
        ...loop(type.kind),
        children: [{ ...loop('struct'), children: [key, printPlan(type.value, spelling)] }],
      };
    }
    case 'struct': {
      const children = type.fields.map(({ name, type }) => ({
        ...printPlan(type, spelling),
        label: `${quoteText(name)}:`,
      }));
      return { ...loop(type.kind), children };
    }
  }
}
