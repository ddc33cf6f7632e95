import { PartwiseError } from '../../errors.js';
import { type Expression, literal } from '../../plan/expression.js';
import { isConstant } from '../../plan/walk-expression.js';
import { BIGINT, type DataType, DOUBLE, INT, isIntegral } from '../../types/data-type.js';
import { castFor } from '../match-parameters.js';
import { type CallSite, scalar } from '../signature.js';
import { boundedDecimal } from './decimal-types.js';

/** A decimal keeps room for a carry. Other types stay as they are. */
function roundedType(type: DataType, places: number): DataType {
  if (type.kind !== 'decimal') return type;
  const whole = type.precision - type.scale + 1;
  if (places < 0) return boundedDecimal(Math.max(whole, 1 - places), 0);
  const scale = Math.min(type.scale, places);
  return boundedDecimal(whole + scale, scale);
}

const placesOf = (places: Expression | undefined) => (places?.kind === 'literal' ? Number(places.value) : 0);

const nearest = (doc: string, example: readonly [string, string]) =>
  scalar({
    doc,
    example,
    parameters: { x: 'numeric', 'places?': INT },
    coerce: ([x, places], site) => [x, literal(places ? site.constant(places, 'places') : 0, INT)],
    returns: ([x, places]) => roundedType(x.type, placesOf(places)),
    nullable: true,
  });

function coerceDirected([x, places]: readonly Expression[], site: CallSite): Expression[] {
  if (!places) {
    // Spark takes every other integer through a double, which holds it exactly.
    return [isIntegral(x.type) ? site.cast(x, BIGINT) : castFor(x, [DOUBLE, 'decimal'], 'argument 1 (x)', site)];
  }
  const value = places.type.kind === 'int' && isConstant(places) ? site.evaluate(places) : null;
  if (value === null)
    throw new PartwiseError('NON_FOLDABLE_ARGUMENT', `The places of ${site.name} must be a constant int.`);
  return [castFor(x, 'decimal', 'argument 1 (x)', site), literal(value, INT)];
}

const directed = (direction: string, example: readonly [string, string], aliases: string[] = []) =>
  scalar({
    doc: `Rounds ${direction} to a whole number, or to a decimal with so many places.`,
    example,
    aliases,
    parameters: { x: 'any', 'places?': 'any' },
    coerce: coerceDirected,
    returns([{ type }, places]) {
      if (type.kind !== 'decimal') return BIGINT;
      return !places && type.scale === 0 ? type : roundedType(type, placesOf(places));
    },
    nullable: true,
  });

export const roundingFunctions = {
  round: nearest('Rounds to so many places (0 by default), a tie away from zero.', ['round(1.25, 1)', '1.3']),
  bround: nearest('Rounds to so many places (0 by default), a tie to the even digit.', ['bround(1.25, 1)', '1.2']),
  ceil: directed('up', ['ceil(1.21, 1)', '1.3'], ['ceiling']),
  floor: directed('down', ['floor(-1.2)', '-2']),
  rint: scalar({
    doc: 'The nearest whole double, a tie going to the even one.',
    example: ['rint(4.5)', '4.0'],
    parameters: { x: DOUBLE },
    returns: DOUBLE,
    nullable: true,
  }),
};
