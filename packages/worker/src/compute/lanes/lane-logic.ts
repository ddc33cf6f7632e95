import { type Code, op } from '../../wasm/assembler.js';
import type { LaneKernel } from './lane-arithmetic.js';
import type { LaneLoop } from './lane-loop.js';
import {
  ALL,
  and,
  asBooleans,
  asNumbers,
  giveUp,
  isInteger,
  type Lanes,
  masksOf,
  NONE,
  not,
  or,
  signBits,
  zip,
} from './lanes.js';

type Relation = 'eq' | 'lt' | 'le' | 'gt' | 'ge';

/** Spark's order, in which NaN equals itself and is greater than all else. */
function compare(left: Lanes, relation: Relation, right: Lanes): Code {
  if (left.shape === 'bits')
    return relation === 'eq' ? not(op('i32.xor', left.bits, asBooleans(right).bits)) : giveUp();
  const { shape } = left;
  const each = (test: (a: Code, b: Code) => Code) => signBits(zip(left.vectors, asNumbers(right).vectors, test));
  if (isInteger(shape)) return each((a, b) => op(`${shape}.${relation}`, a, b));
  const isNan = (a: Code) => op(`${shape}.ne`, a, a);
  const atMost = (a: Code, b: Code) => op('v128.or', op(`${shape}.le`, a, b), isNan(b));
  switch (relation) {
    case 'eq':
      return each((a, b) => op('v128.or', op(`${shape}.eq`, a, b), op('v128.and', isNan(a), isNan(b))));
    case 'le':
      return each(atMost);
    case 'gt':
      return not(each(atMost));
    case 'ge':
      return each((a, b) => atMost(b, a));
    case 'lt':
      return not(each((a, b) => atMost(b, a)));
  }
}

const comparison =
  (relation: Relation): LaneKernel =>
  (loop, _, lanesOf) => {
    const [left, right] = [lanesOf(0), lanesOf(1)];
    return loop.booleans(compare(left, relation, right), and(left.valid, right.valid));
  };

/** The lanes that are not NULL and have this value. */
export function whereIs(value: boolean, lanes: Lanes): Code {
  const { bits, valid } = asBooleans(lanes);
  return and(value ? bits : not(bits), valid);
}

/** AND and OR. The right side cannot raise in lanes that the left has decided. */
const connective =
  (decisive: boolean): LaneKernel =>
  (loop, _, lanesOf) => {
    const left = lanesOf(0);
    const decidedByLeft = loop.keepBits(whereIs(decisive, left));
    const right = loop.only(not(decidedByLeft), () => lanesOf(1));
    const decided = loop.keepBits(or(decidedByLeft, whereIs(decisive, right)));
    return loop.booleans(decisive ? decided : not(decided), or(decided, and(left.valid, right.valid)));
  };

/** `chosen` in the lanes of `bits`, and `otherwise` in the rest. */
export function blend(loop: LaneLoop, bits: Code, chosen: Lanes, otherwise: Lanes): Lanes {
  const pick = (a: Code, b: Code) => or(and(bits, a), and(not(bits), b));
  const valid = pick(chosen.valid, otherwise.valid);
  if (chosen.shape === 'bits') return loop.booleans(pick(chosen.bits, asBooleans(otherwise).bits), valid);
  const { vectors } = asNumbers(otherwise);
  return loop.numbers(
    chosen.shape,
    masksOf(bits, chosen.shape).map((mask, i) => op('v128.bitselect', chosen.vectors[i], vectors[i], mask)),
    valid,
  );
}

const extreme =
  (relation: Relation): LaneKernel =>
  (loop, { args }, lanesOf) =>
    args
      .map((_, i) => lanesOf(i))
      .reduce((best, next) =>
        blend(loop, loop.keepBits(and(next.valid, or(not(best.valid), compare(next, relation, best)))), next, best),
      );

export const logicKernels: Record<string, LaneKernel> = {
  '=': comparison('eq'),
  '<': comparison('lt'),
  '<=': comparison('le'),
  '>': comparison('gt'),
  '>=': comparison('ge'),
  '<=>'(loop, _, lanesOf) {
    const [left, right] = [lanesOf(0), lanesOf(1)];
    const equal = and(compare(left, 'eq', right), and(left.valid, right.valid));
    return loop.booleans(or(equal, not(or(left.valid, right.valid))), ALL);
  },
  in(loop, { args }, lanesOf) {
    const tested = lanesOf(0);
    let [found, allValid] = [NONE, ALL];
    for (let i = 1; i < args.length; i++) {
      const item = lanesOf(i);
      found = loop.keepBits(or(found, and(compare(tested, 'eq', item), item.valid)));
      allValid = loop.keepBits(and(allValid, item.valid));
    }
    return loop.booleans(found, and(tested.valid, or(found, allValid)));
  },
  greatest: extreme('gt'),
  least: extreme('lt'),
  and: connective(false),
  or: connective(true),
  not(loop, _, lanesOf) {
    const { bits, valid } = asBooleans(lanesOf(0));
    return loop.booleans(not(bits), valid);
  },
  isnull: (loop, _, lanesOf) => loop.booleans(not(lanesOf(0).valid), ALL),
  isnan(loop, _, lanesOf) {
    const { shape, vectors, valid } = asNumbers(lanesOf(0));
    return loop.booleans(and(valid, signBits(vectors.map((each) => op(`${shape}.ne`, each, each)))), ALL);
  },
  isnotnull: (loop, _, lanesOf) => loop.booleans(lanesOf(0).valid, ALL),
  when(loop, { args }, lanesOf) {
    const from = (i: number): Lanes => {
      if (i === args.length - 1) return lanesOf(i);
      const taken = loop.keepBits(whereIs(true, lanesOf(i)));
      const value = loop.only(taken, () => lanesOf(i + 1));
      if (i + 2 === args.length) return { ...value, valid: loop.keepBits(and(taken, value.valid)) };
      return blend(
        loop,
        taken,
        value,
        loop.only(not(taken), () => from(i + 2)),
      );
    };
    return from(0);
  },
  coalesce(loop, { args }, lanesOf) {
    const from = (i: number): Lanes => {
      const value = lanesOf(i);
      return i === args.length - 1
        ? value
        : blend(
            loop,
            value.valid,
            value,
            loop.only(not(value.valid), () => from(i + 1)),
          );
    };
    return from(0);
  },
};
