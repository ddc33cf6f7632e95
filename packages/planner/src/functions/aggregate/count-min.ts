import type { Call } from '../../plan/expression.js';
import { BIGINT, BINARY, DOUBLE, isIntegral, typeName } from '../../types/data-type.js';
import type { Long } from '../../types/value.js';
import { aggregate } from '../signature.js';

/** A sketch is big-endian: its version, the count of values, its depth and width, a multiplier for each row, the rows. */
export const COUNT_AT = 4;
export const MULTIPLIERS_AT = 20;
const MAX_COUNTERS = 2 ** 24;

export interface SketchShape {
  readonly depth: number;
  readonly width: number;
  readonly seed: Long;
}

export function emptySketch({ options }: Call): Uint8Array {
  const { depth, width, seed } = options as SketchShape;
  const view = new DataView(new ArrayBuffer(MULTIPLIERS_AT + 8 * depth * (1 + width)));
  view.setInt32(0, 1);
  view.setInt32(12, depth);
  view.setInt32(16, width);
  // The multipliers are those that java.util.Random gives, so that Spark can merge the sketch with its own.
  let state = BigInt.asIntN(32, BigInt(seed)) ^ 0x5deece66dn;
  for (let row = 0; row < depth; ) {
    state = BigInt.asUintN(48, state * 0x5deece66dn + 11n);
    if (state >> 17n < 2 ** 31 - 1) view.setBigInt64(MULTIPLIERS_AT + 8 * row++, state >> 17n);
  }
  return new Uint8Array(view.buffer);
}

export const countMinSketch = aggregate({
  doc: "A count-min sketch of integers, strings or binary values, in the bytes that Spark's `CountMinSketch` reads.",
  example: ['SELECT length(count_min_sketch(x, 0.5D, 0.5D, 1)) FROM VALUES (1), (2) AS t(x)', '60'],
  parameters: { column: 'any', epsilon: DOUBLE, confidence: DOUBLE, seed: BIGINT },
  coerce([value, ...rest], site) {
    const { type } = value;
    if (isIntegral(type) || type.kind === 'void') return [site.cast(value, BIGINT), ...rest];
    if (type.kind === 'string' || type.kind === 'binary') return [value, ...rest];
    throw site.mismatch('UNEXPECTED_INPUT_TYPE', `it counts integers, strings or binary values, not ${typeName(type)}`);
  },
  options([, ...given], site): SketchShape {
    const [epsilon, confidence, seed] = ['epsilon', 'confidence', 'seed'].map((name, i) => {
      const value = site.constant(given[i], name);
      if (value === null) throw site.mismatch('UNEXPECTED_NULL', `${name} must not be NULL`);
      return value as number;
    });
    const [depth, width] = [Math.ceil(-Math.log1p(-confidence) / Math.LN2), Math.ceil(2 / epsilon)];
    if (depth > 0 && width > 0 && depth * width <= MAX_COUNTERS) return { depth, width, seed };
    const reason = `epsilon must be above 0 and confidence between 0 and 1, for at most ${MAX_COUNTERS} counters`;
    throw site.mismatch('VALUE_OUT_OF_RANGE', reason);
  },
  returns: BINARY,
  nullable: false,
  ofNoRows: emptySketch,
});
