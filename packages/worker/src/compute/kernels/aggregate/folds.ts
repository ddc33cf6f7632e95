// How a value changes the 64-bit cells that a group keeps for one call. All cells start at 0.
import { assign, type Code, type FunctionWriter, int, op } from '../../../wasm/assembler.js';

export interface Cell {
  readonly get: Code;
  set(value: Code): Code;
}

/** One row's value: as the halves of a 128-bit integer, or as a double. */
export interface Operand {
  readonly low: Code;
  readonly high: Code;
  readonly double: Code;
}

interface Fold {
  readonly cells: readonly ('i64' | 'f64')[];
  emit(cells: readonly Cell[], value: Operand, writer: FunctionWriter): Code;
}

const long = (word: Code) => op('i64.extend_i32_u', word);
const plus = (...terms: Code[]) => terms.reduce((sum, term) => op('i64.add', sum, term));
const bit = (place: number) => op('i64.shl', long(int(1)), long(int(place)));
const isNotANumber = (value: Code) => op('f64.ne', value, value);

export const signOf = (value: Code) => op('i64.shr_s', value, long(int(63)));

/** `carry` is good once `code` has run. */
function addCarrying(a: Code, b: Code, writer: FunctionWriter) {
  const sum = writer.local('i64');
  return { code: assign(sum, plus(a, b)), sum, carry: long(op('i64.lt_u', sum, b)) };
}

/** The first cell is 1 once there is a value in the second. */
const extreme = (type: 'i64' | 'f64', beats: (value: Code, best: Code) => Code): Fold => ({
  cells: ['i64', type],
  emit([seen, best], operand) {
    const value = type === 'f64' ? operand.double : operand.low;
    const replaces = op('i32.or', op('i64.eqz', seen.get), beats(value, best.get));
    return [...best.set(op('select', value, best.get, replaces)), ...seen.set(long(int(1)))];
  },
});

/** NaN is the greatest value. */
const isBelow = (a: Code, b: Code) => op('i32.or', op('f64.lt', a, b), isNotANumber(b));

export const FOLDS = {
  count: { cells: ['i64'], emit: ([total]) => total.set(plus(total.get, long(int(1)))) },
  addDouble: { cells: ['f64'], emit: ([total], value) => total.set(op('f64.add', total.get, value.double)) },
  add64: { cells: ['i64'], emit: ([total], value) => total.set(plus(total.get, value.low)) },
  /** No number of 64-bit values can overflow it. */
  add128: {
    cells: ['i64', 'i64'],
    emit([low, high], value, writer) {
      const { code, sum, carry } = addCarrying(low.get, value.low, writer);
      return [...code, ...low.set(sum), ...high.set(plus(high.get, plus(value.high, carry)))];
    },
  },
  /** A value whose high half is the least there is stands for a total that has passed 128 bits, and so will this one. */
  add192: {
    cells: ['i64', 'i64', 'i64'],
    emit([low, high, top], value, writer) {
      const first = addCarrying(low.get, value.low, writer);
      const second = addCarrying(high.get, value.high, writer);
      const third = addCarrying(second.sum, first.carry, writer);
      const rest = plus(top.get, signOf(value.high), second.carry, third.carry);
      const stores = [
        low.set(first.sum),
        high.set(third.sum),
        top.set(op('select', bit(62), rest, op('i64.eq', value.high, bit(63)))),
      ];
      return [first.code, second.code, third.code, ...stores].flat();
    },
  },
  leastInteger: extreme('i64', (value, best) => op('i64.lt_s', value, best)),
  greatestInteger: extreme('i64', (value, best) => op('i64.lt_s', best, value)),
  leastDouble: extreme('f64', isBelow),
  greatestDouble: extreme('f64', (value, best) => isBelow(best, value)),
} satisfies Record<string, Fold>;

export type FoldName = keyof typeof FOLDS;
