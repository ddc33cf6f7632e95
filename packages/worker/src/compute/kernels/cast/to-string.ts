// Writes the usual numbers and times straight as UTF-8.

import { daysOf, timeOfDay } from '#planner/literals/time/calendar';
import { type Zone, zoneOf } from '#planner/literals/time/zone';
import type { Cast } from '#planner/plan/expression';
import { type DataType, isIntegral, STRING } from '#planner/types/data-type';
import type { Long } from '#planner/types/value';
import { encodeUtf8 } from '../../../columns/utf8.js';
import { writeScaled } from '../../../values/digits.js';
import { FixedLayout } from '../../../values/time/fixed-layout.js';
import { readPattern } from '../../../values/time/pattern.js';
import { valueFormatter } from '../../../values/value-text.js';
import type { Emitter } from '../../emit/emitter.js';
import { type Operand, present } from '../../emit/operand.js';

const [POINT, ZERO] = [0x2e, 0x30];
/** A sign, a zero, a point and 38 places. */
const NUMBER_BYTES = 41;

interface PlainWriter {
  readonly bytes: Uint8Array;
  /** Returns how many of `bytes` it has written, or -1 for a value that is not usual. */
  write(value: Long): number;
}

export function castToString(g: Emitter, value: string, from: DataType, cast: Cast): Operand {
  const format = valueFormatter(from, cast.timeZone, cast.mode === 'legacy' ? 'legacy' : 'cast');
  const writer = plainWriter(from, cast);
  return writer ? writtenText(g, value, writer, format) : present(g, STRING, `${g.constant(format)}(${value})`);
}

/** `format` is for the values that the writer declines. */
export function writtenText(g: Emitter, value: string, writer: PlainWriter, format: (value: Long) => string): Operand {
  const bytes = g.variable(g.constant(writer.bytes));
  const end = g.variable(`${g.constant(writer.write)}(${value})`);
  g.when(`${end} < 0`, () => {
    g.line(`${bytes} = ${g.constant((unusual: Long) => encodeUtf8(format(unusual)))}(${value});`);
    g.line(`${end} = ${bytes}.length;`);
  });
  return { type: STRING, isNull: 'false', form: 'span', bytes, start: '0', end };
}

export function timestampWriter(layout: FixedLayout, zone: Zone): PlainWriter {
  const bytes = layout.template.slice();
  const write = (instant: Long) => {
    const local = zone.toLocal(instant);
    return layout.write(daysOf(local), timeOfDay(local), bytes) ? bytes.length : -1;
  };
  return { bytes, write };
}

const layoutOf = (pattern: string) => FixedLayout.of(readPattern(pattern, 'format')) as FixedLayout;

function plainWriter(type: DataType, { mode, timeZone }: Cast): PlainWriter | undefined {
  if (type.kind === 'date') {
    const layout = layoutOf('yyyy-MM-dd');
    const bytes = layout.template.slice();
    return { bytes, write: (days) => (layout.write(Number(days), 0, bytes) ? bytes.length : -1) };
  }
  if (type.kind === 'timestamp' || type.kind === 'timestamp_ntz') {
    const zone = zoneOf(type.kind === 'timestamp' ? timeZone : 'UTC');
    const { bytes, write } = timestampWriter(layoutOf('yyyy-MM-dd HH:mm:ss.SSSSSS'), zone);
    return { bytes, write: (instant) => (write(instant) < 0 ? -1 : withoutTrailingZeros(bytes)) };
  }
  const scale = type.kind === 'decimal' ? type.scale : isIntegral(type) ? 0 : undefined;
  // Outside ANSI mode a decimal below a millionth has an exponent.
  if (scale === undefined || (scale > 6 && mode === 'legacy')) return undefined;
  const bytes = new Uint8Array(NUMBER_BYTES);
  return { bytes, write: (value) => (typeof value === 'number' ? writeScaled(value, scale, bytes) : -1) };
}

function withoutTrailingZeros(bytes: Uint8Array): number {
  let end = bytes.length;
  while (bytes[end - 1] === ZERO) end--;
  return bytes[end - 1] === POINT ? end - 1 : end;
}
