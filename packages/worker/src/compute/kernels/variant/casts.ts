// A variant's scalar is cast as a value of its own type would be in ANSI mode, but fails in the same way in any mode.
import { PartwiseError } from '#planner/errors';
import { zoneOf } from '#planner/literals/time/zone';
import type { Operation } from '#planner/plan/expression';
import { type DataType, typeName } from '#planner/types/data-type';
import type { Value } from '#planner/types/value';
import { VariantBuilder } from '../../../values/variant/builder.js';
import { Kind, kindAt } from '../../../values/variant/encoding.js';
import { valueWriter } from '../../../values/variant/from-value.js';
import { jsonAt } from '../../../values/variant/to-json.js';
import { not } from '../../emit/code-writer.js';
import type { Emitter } from '../../emit/emitter.js';
import { nullableCode, type Operand, type Place, placeOf, present, spanOf, valueCode } from '../../emit/operand.js';
import { Outcome } from '../../emit/outcome.js';
import { visitEach } from '../../emit/sequence.js';
import { contentsOf } from '../span-results.js';
import { countCode, fieldOfObject, keyOf, kindCode, memberOf, membersKernel } from './paths.js';
import { scalarSources } from './scalar-sources.js';

/** Casts a scalar, and gives NULL where that fails. */
type TryCast = (operand: Operand, type: DataType) => Operand;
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
    return scalarSources(g, place, cast).map((source) => [is(source.kind), () => tryCast(source.emit(), type)]);
  const fields = () => type.fields.map((field) => inner(fieldOfObject(g, place, field.name), field.type));
  return [[is(Kind.Object), () => ({ type, isNull: 'false', form: 'fields', fields: fields() })]];
}
