// The types of the cells of `from_csv`, `to_csv` and `schema_of_csv`.

import { parseDouble, parseInteger } from '#planner/literals/number-text';
import type { Call } from '#planner/plan/expression';
import {
  BIGINT,
  BOOLEAN,
  DATE,
  type DataType,
  DOUBLE,
  field,
  INT,
  STRING,
  type StructType,
  structType,
  TIMESTAMP,
} from '#planner/types/data-type';
import type { Long, Value } from '#planner/types/value';
import { encodeUtf8 } from '../../../columns/utf8.js';
import { valueFormatter } from '../../../values/value-text.js';
import { VariantBuilder } from '../../../values/variant/builder.js';
import { VARIANT_NULL } from '../../../values/variant/encoding.js';
import { appendCell, appendCells, timeParsers } from '../../../values/variant/from-cell.js';
import { FormatSettings } from '../json/format-settings.js';
import { textParser } from '../json/scalar-text.js';
import { sqlTypeName, typeOfDecimal } from '../json/schema-of-json.js';
import { recordJoiner, recordSplitter } from './record.js';

const BOUNDS = { tinyint: 2 ** 7, smallint: 2 ** 15, int: 2 ** 31, bigint: Infinity };

function cellParser(type: DataType, settings: FormatSettings): (cell: string) => Value {
  switch (type.kind) {
    case 'string':
      return String;
    case 'binary':
      return encodeUtf8;
    case 'variant': {
      const [builder, times] = [new VariantBuilder(), timesOf(settings)];
      return (cell) => builder.build(() => appendCell(builder, cell, times));
    }
    case 'boolean':
      return (cell) => (/^true$/i.test(cell) ? true : /^false$/i.test(cell) ? false : null);
    case 'tinyint':
    case 'smallint':
    case 'int':
    case 'bigint': {
      const bound = BOUNDS[type.kind];
      return (cell) => {
        const value = /^[+-]?\d+$/.test(cell) ? parseInteger(cell) : null;
        return value !== null && value >= -bound && value < bound ? value : null;
      };
    }
    case 'float':
    case 'double': {
      const words = new Map([
        [settings.text('nanValue') ?? 'NaN', NaN],
        [settings.text('positiveInf') ?? 'Inf', Infinity],
        [settings.text('negativeInf') ?? '-Inf', -Infinity],
      ]);
      return (cell) => {
        const value = words.get(cell) ?? (/\d|Infinity|NaN/.test(cell) ? parseDouble(cell) : null);
        return value !== null && type.kind === 'float' ? Math.fround(value) : value;
      };
    }
    case 'void':
    case 'unreadable':
    case 'decimal':
    case 'date':
    case 'timestamp':
    case 'timestamp_ntz':
    case 'yearMonthInterval':
    case 'dayTimeInterval':
    case 'calendarInterval':
    case 'array':
    case 'map':
    case 'struct':
      return textParser(type, settings);
  }
}

const timesOf = (settings: FormatSettings) =>
  timeParsers({
    timeZone: settings.timeZone,
    dateFormat: settings.givenPattern('date'),
    timestampFormat: settings.givenPattern('timestamp'),
    hasNoDates: !settings.flag('preferDate', true),
  });

export function csvParser(call: Call) {
  const settings = new FormatSettings(call);
  const [split, salvage, corrupt] = [recordSplitter(settings), settings.salvager(), settings.corruptField()];
  const nullValue = settings.text('nullValue') ?? '';
  const { fields } = call.type as StructType;
  const whole = settings.singleVariantField();
  if (whole >= 0) {
    const [builder, times] = [new VariantBuilder(), timesOf(settings)];
    return (record: string) => {
      const cells = split(record).map((cell) => (cell === nullValue ? null : cell));
      return fields.map((_, i) => (i === whole ? builder.build(() => appendCells(builder, cells, [], times)) : null));
    };
  }
  const parsers = fields.map(({ type }) => cellParser(type, settings));
  const blanks = fields.map(({ type }) => (type.kind === 'variant' ? VARIANT_NULL : null));
  return (record: string) => {
    const cells = split(record);
    if (corrupt >= 0) cells.splice(corrupt, 0, null);
    let fits = cells.length === parsers.length;
    const row = parsers.map((parse, i) => {
      const cell = cells[i] ?? nullValue;
      const value = cell !== nullValue ? parse(cell) : i < cells.length ? blanks[i] : null;
      fits &&= cell === nullValue || value !== null;
      return value;
    });
    return fits ? row : salvage(row, record);
  };
}

function cellWriter(type: DataType, settings: FormatSettings): (value: never) => string {
  const nullValue = settings.text('nullValue') ?? '';
  const inner = (child: DataType) => {
    const write = cellWriter(child, settings) as (value: Value) => string;
    return (value: Value, lead: string) => (value !== null ? lead + write(value) : nullValue && lead + nullValue);
  };
  const lead = (i: number) => (i === 0 ? '' : ' ');
  switch (type.kind) {
    case 'date':
    case 'timestamp':
    case 'timestamp_ntz':
      return settings.datetimeFormatter(type.kind) as (value: Long) => string;
    case 'array': {
      const element = inner(type.element);
      return (elements: Value[]) => `[${elements.map((each, i) => element(each, lead(i)))}]`;
    }
    case 'map': {
      const [key, value] = [inner(type.key), inner(type.value)];
      return (entries: Value[][]) =>
        `{${entries.map((entry, i) => `${key(entry[0], lead(i))} ->${value(entry[1], ' ')}`)}}`;
    }
    case 'struct': {
      const fields = type.fields.map((each) => inner(each.type));
      return (row: Value[]) => `{${fields.map((write, i) => write(row[i], lead(i)))}}`;
    }
    case 'void':
    case 'unreadable':
    case 'boolean':
    case 'tinyint':
    case 'smallint':
    case 'int':
    case 'bigint':
    case 'float':
    case 'double':
    case 'decimal':
    case 'string':
    case 'binary':
    case 'variant':
    case 'yearMonthInterval':
    case 'dayTimeInterval':
    case 'calendarInterval':
      return valueFormatter(type, settings.timeZone, type.kind === 'binary' ? 'show' : 'legacy');
  }
}

export function csvWriter(call: Call) {
  const settings = new FormatSettings(call);
  const join = recordJoiner(settings);
  const writers = (call.args[0].type as StructType).fields.map(({ type }) => cellWriter(type, settings));
  return (row: Value[]) => join(writers.map((write, i) => (row[i] === null ? null : write(row[i] as never)))) || null;
}

export function csvInferrer(call: Call) {
  const settings = new FormatSettings(call);
  const typeOf = (cell: string | null): DataType => {
    if (!cell || cell === settings.text('nullValue')) return STRING;
    const whole = /^[+-]?\d+\.?$/.test(cell) ? [typeOfDecimal(cell)] : [];
    const dates = settings.flag('preferDate', true) ? [DATE] : [];
    const candidates = [INT, BIGINT, ...whole, DOUBLE, ...dates, TIMESTAMP, BOOLEAN];
    // Unlike the parser, inference takes no date that has a time after it.
    const isSkipped = (type: DataType) =>
      type === DATE && !settings.text('dateFormat') && !/^\d{4}-\d\d-\d\d$/.test(cell);
    return candidates.find((type) => !isSkipped(type) && cellParser(type, settings)(cell) !== null) ?? STRING;
  };
  return (record: string) =>
    sqlTypeName(structType(recordSplitter(settings)(record).map((cell, i) => field(`_c${i}`, typeOf(cell)))));
}
