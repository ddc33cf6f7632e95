// Which of a variant's values may be cast to a scalar type, and how each becomes an operand for the ordinary cast.
import { canCast } from '#planner/functions/resolve-cast';
import { decimalToDouble, fitDecimal, rescale } from '#planner/literals/decimal';
import { zoneOf } from '#planner/literals/time/zone';
import type { Operation } from '#planner/plan/expression';
import {
  BIGINT,
  BINARY,
  BOOLEAN,
  DATE,
  type DataType,
  DOUBLE,
  decimalType,
  FLOAT,
  isFloating,
  isIntegral,
  MAX_PRECISION,
  STRING,
  TIMESTAMP,
  TIMESTAMP_NTZ,
} from '#planner/types/data-type';
import { fitsInt64, type Long, type Value } from '#planner/types/value';
import {
  booleanAt,
  contentStart,
  floatingAt,
  Kind,
  longAt,
  scaleAt,
  unscaledAt,
  valueEnd,
} from '../../../values/variant/encoding.js';
import { jsonAt, scalarText } from '../../../values/variant/to-json.js';
import type { Emitter } from '../../emit/emitter.js';
import { type Operand, orNull, type Place, present } from '../../emit/operand.js';

interface Source {
  readonly kind: Kind;
  readonly type: DataType;
  emit(): Operand;
}

type Read = (bytes: Uint8Array, at: number) => Value;

const WHOLE = decimalType(MAX_PRECISION, 0);

export function scalarSources(g: Emitter, { bytes, root, at }: Place, { type: to, timeZone }: Operation): Source[] {
  const zone = zoneOf(timeZone);
  const call = (read: Read) => `${g.constant(read)}(${bytes}, ${at})`;
  const source = (kind: Kind, type: DataType, read: Read, operand = present): Source => ({
    kind,
    type,
    emit: () => operand(g, type, call(read)),
  });
  const content = (kind: Kind, type: DataType): Source => ({
    kind,
    type,
    emit: () => ({
      type,
      isNull: 'false',
      form: 'span',
      bytes,
      start: g.define(call(contentStart)),
      end: g.define(call(valueEnd)),
    }),
  });
  const json = () => present(g, STRING, `${g.constant(jsonAt)}(${bytes}, ${root}, ${at}, ${g.constant(zone)})`);
  const sources = [
    content(Kind.String, STRING),
    to.kind === 'timestamp' ? source(Kind.Integer, to, secondsAt, orNull) : source(Kind.Integer, BIGINT, longAt),
    source(Kind.Double, DOUBLE, floatingAt),
    source(Kind.Boolean, BOOLEAN, booleanAt),
    source(Kind.Float, FLOAT, floatingAt),
    source(Kind.Date, DATE, longAt),
    source(Kind.Timestamp, TIMESTAMP, longAt),
    source(Kind.LocalTimestamp, TIMESTAMP_NTZ, longAt),
    content(Kind.Binary, BINARY),
  ];
  if (to.kind === 'string') {
    const text: Read = (variant, start) => scalarText(variant, start, zone);
    for (const kind of [Kind.Decimal, Kind.Time, Kind.Uuid]) sources.push(source(kind, STRING, text));
    for (const kind of [Kind.Object, Kind.Array]) sources.push({ kind, type: STRING, emit: json });
  } else if (canCast(WHOLE, to, 'ansi')) {
    const [type, convert] = decimalConverter(to);
    const read: Read = (variant, start) => convert(unscaledAt(variant, start), scaleAt(variant, start));
    sources.push(source(Kind.Decimal, type, read, orNull));
  }
  return sources.filter(({ type }) => canCast(type, to, 'ansi'));
}

/** Unlike the ordinary cast, this fails for a number of seconds that is too large. */
function micros(seconds: Long, scale: number): Long | null {
  const value = rescale(seconds, scale, 6, 'down');
  return fitsInt64(value) ? value : null;
}

const secondsAt: Read = (bytes, at) => micros(longAt(bytes, at), 0);

/** Each decimal has a scale of its own, which the code of a cast cannot take. */
function decimalConverter(to: DataType): [DataType, (unscaled: Long, scale: number) => Value] {
  if (to.kind === 'decimal') return [to, (digits, scale) => fitDecimal({ digits, scale }, to)];
  if (isFloating(to)) return [DOUBLE, decimalToDouble];
  if (isIntegral(to)) return [WHOLE, (unscaled, scale) => rescale(unscaled, scale, 0, 'down')];
  return [to, to.kind === 'timestamp' ? micros : (unscaled) => unscaled !== 0];
}
