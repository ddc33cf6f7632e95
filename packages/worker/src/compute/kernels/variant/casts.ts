// A variant's scalar is cast as a value of its own type would be in ANSI mode, but fails in the same way in any mode.
import { PartwiseError } from '#planner/errors';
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
  typeName,
} from '#planner/types/data-type';
import { fitsInt64, type Long, type Value } from '#planner/types/value';
import { VariantBuilder } from '../../../values/variant/builder.js';
import {
  booleanAt,
  contentStart,
  floatingAt,
  Kind,
  kindAt,
  longAt,
  scaleAt,
  unscaledAt,
  valueEnd,
} from '../../../values/variant/encoding.js';
import { valueWriter } from '../../../values/variant/from-value.js';
import { jsonAt, scalarText } from '../../../values/variant/to-json.js';
import { not } from '../../emit/code-writer.js';
import type { Emitter } from '../../emit/emitter.js';
import {
  nullableCode,
  type Operand,
  orNull,
  type Place,
  placeOf,
  present,
  spanOf,
  valueCode,
} from '../../emit/operand.js';
import { Outcome } from '../../emit/outcome.js';
import { visitEach } from '../../emit/sequence.js';
import { contentsOf } from '../span-results.js';
import { countCode, fieldOfObject, keyOf, kindCode, memberOf, membersKernel } from './paths.js';

/** Casts a scalar, and gives NULL where that fails. */
export type TryCast = (operand: Operand, type: DataType) => Operand;
type Read = (bytes: Uint8Array, at: number) => Value;
/** The code that says whether a value is of some kind, and how one that is becomes the type, or NULL if it does not fit. */
type Branch = readonly [condition: string, emit: () => Operand];

const SHOWN_LENGTH = 200;

export function castToVariant(g: Emitter, operand: Operand, type: DataType): Operand {
  const builder = new VariantBuilder();
  const write = valueWriter(builder, operand.type);
  const build = (value: Value) => {
    builder.reset();
    write(value);
    builder.finish();
  };
  g.mayRaise(`${g.constant(build)}(${valueCode(g, operand)})`);
  return contentsOf(g, g.constant(builder), type);
}

export function castFromVariant(g: Emitter, variant: Operand, cast: Operation, tryCast: TryCast): Operand {
  if (cast.type.kind === 'variant') return variant;
  const outcome = new Outcome(g, cast.type);
  g.section((leave) => {
    g.when(variant.isNull, leave);
    const place = placeOf(g, variant);
    const kind = kindCode(g, place);
    g.when(`${kind} === ${Kind.Null}`, leave);
    for (const [condition, emit] of branches(g, place, kind, cast, tryCast)) {
      g.when(condition, () => {
        const result = emit();
        // One JavaScript string among the results would make them all so.
        outcome.set(result.type.kind === 'string' ? { ...result, ...spanOf(g, result), form: 'span' } : result);
        g.when(not(result.isNull), leave);
      });
    }
    refuseIf(g, 'true', place, cast);
  });
  return outcome.finish();
}

/** The cast to `array<variant>`. No element can fail, so a lambda may take them as they come. */
export const elementsKernel = membersKernel(
  (g, call, place, kind) => {
    refuseIf(g, `${kind} !== ${Kind.Array} && ${kind} !== ${Kind.Null}`, place, call);
    return `${kind} === ${Kind.Array}`;
  },
  (g, _call, place, index) => memberOf(g, place, index),
);

function refuseIf(g: Emitter, condition: string, place: Place, { type, mode, timeZone }: Operation): void {
  const error = (bytes: Uint8Array, root: number, at: number) => {
    // The scan may have left out the object's members.
    const isObject = type.kind === 'array' && kindAt(bytes, at) === Kind.Object;
    const text = isObject ? '{...}' : jsonAt(bytes, root, at, zoneOf(timeZone));
    const shown = text.length > SHOWN_LENGTH ? `${text.slice(0, SHOWN_LENGTH)}...` : text;
    const reason = `The variant ${shown} cannot be cast to ${typeName(type)}. Use try_variant_get or try_cast to get NULL instead.`;
    return new PartwiseError('INVALID_VARIANT_CAST', reason);
  };
  if (mode !== 'try') g.raiseIf(condition, `${g.constant(error)}(${place.bytes}, ${place.root}, ${place.at})`);
}

function branches(g: Emitter, place: Place, kind: string, cast: Operation, tryCast: TryCast): Branch[] {
  const { type } = cast;
  const is = (wanted: Kind) => `${kind} === ${wanted}`;
  const inner = (member: Operand, to: DataType) => castFromVariant(g, member, { ...cast, type: to }, tryCast);
  const listOf = (item: (index: string) => string) => () => {
    const list = g.define('[]');
    const member = (index: string) => memberOf(g, place, index);
    visitEach(g, countCode(g, place), member, (_, index) => g.line(`${list}.push(${item(index)});`));
    return present(g, type, list);
  };
  const memberCode = (index: string, to: DataType) => nullableCode(g, inner(memberOf(g, place, index), to));
  if (type.kind === 'array') return [[is(Kind.Array), listOf((i) => memberCode(i, type.element))]];
  if (type.kind === 'map')
    return [[is(Kind.Object), listOf((i) => `[${valueCode(g, keyOf(g, place, i))}, ${memberCode(i, type.value)}]`)]];
  if (type.kind !== 'struct')
    return scalarSources(g, place, cast).map(([source, read]) => [is(source), () => tryCast(read(), type)]);
  const fields = () => type.fields.map((field) => inner(fieldOfObject(g, place, field.name), field.type));
  return [[is(Kind.Object), () => ({ type, isNull: 'false', form: 'fields', fields: fields() })]];
}

/** The kinds of value that may become the type, each as an operand of a type that casts to it. */
function scalarSources(g: Emitter, { bytes, root, at }: Place, { type: to, timeZone }: Operation) {
  const call = (read: Read) => `${g.constant(read)}(${bytes}, ${at})`;
  const plain = (type: DataType, read: Read) => [type, () => present(g, type, call(read))] as const;
  const checked = (type: DataType, read: Read) => [type, () => orNull(g, type, call(read))] as const;
  const content = (type: DataType) => {
    const span = () => ({ bytes, start: g.define(call(contentStart)), end: g.define(call(valueEnd)) });
    return [type, (): Operand => ({ type, isNull: 'false', form: 'span', ...span() })] as const;
  };
  const zone = zoneOf(timeZone);
  const text = plain(STRING, (source, start) => scalarText(source, start, zone));
  const json = () => present(g, STRING, `${g.constant(jsonAt)}(${bytes}, ${root}, ${at}, ${g.constant(zone)})`);
  const isTimestamp = to.kind === 'timestamp';
  const sources: (readonly [Kind, DataType, () => Operand])[] = [
    [Kind.String, ...content(STRING)],
    [
      Kind.Integer,
      ...(isTimestamp ? checked(to, (source, start) => micros(longAt(source, start), 0)) : plain(BIGINT, longAt)),
    ],
    [Kind.Double, ...plain(DOUBLE, floatingAt)],
    [Kind.Boolean, ...plain(BOOLEAN, booleanAt)],
    [Kind.Float, ...plain(FLOAT, floatingAt)],
    [Kind.Date, ...plain(DATE, longAt)],
    [Kind.Timestamp, ...plain(TIMESTAMP, longAt)],
    [Kind.LocalTimestamp, ...plain(TIMESTAMP_NTZ, longAt)],
    [Kind.Binary, ...content(BINARY)],
  ];
  if (to.kind === 'string') {
    sources.push([Kind.Object, STRING, json], [Kind.Array, STRING, json]);
    for (const kind of [Kind.Decimal, Kind.Time, Kind.Uuid]) sources.push([kind, ...text]);
  } else if (canCast(WHOLE, to, 'ansi')) {
    const [type, convert] = decimalConverter(to);
    sources.push([
      Kind.Decimal,
      ...checked(type, (source, start) => convert(unscaledAt(source, start), scaleAt(source, start))),
    ]);
  }
  return sources.filter(([, type]) => canCast(type, to, 'ansi')).map(([kind, , read]) => [kind, read] as const);
}

const WHOLE = decimalType(MAX_PRECISION, 0);

function micros(seconds: Long, scale: number): Long | null {
  const value = rescale(seconds, scale, 6, 'down');
  return fitsInt64(value) ? value : null;
}

/** Each decimal has a scale of its own, which the code of a cast cannot take. */
function decimalConverter(to: DataType): [DataType, (unscaled: Long, scale: number) => Value] {
  if (to.kind === 'decimal') return [to, (digits, scale) => fitDecimal({ digits, scale }, to)];
  if (isFloating(to)) return [DOUBLE, decimalToDouble];
  if (isIntegral(to)) return [WHOLE, (unscaled, scale) => rescale(unscaled, scale, 0, 'down')];
  return [to, to.kind === 'timestamp' ? micros : (unscaled) => unscaled !== 0];
}
