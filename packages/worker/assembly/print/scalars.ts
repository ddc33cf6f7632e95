// The text of everything but strings and nested values, which CSV and JSON spell alike.
import { writeDecimal64, writeDecimal128, writeInteger } from './digits';
import { writeDouble, writeFloat } from './floats';
import { Kind, limit, Node } from './node';
import { writeDate, writeLocalTime, writeOffset } from './times';

const TRUE: u64 = 0x65757274;
const FALSE: u64 = ((<u64>0x65) << 32) | 0x736c6166;
const PADDING: u8 = 0x3d;

@inline
export function writeScalar(out: usize, node: Node, row: i32): usize {
  const values = node.values;
  switch (node.kind) {
    case Kind.Boolean: {
      const flag = <usize>load<u8>(values + row);
      store<u64>(out, select<u64>(TRUE, FALSE, flag));
      return out + 5 - flag;
    }
    case Kind.Int8:
      return writeInteger(out, load<i8>(values + row));
    case Kind.Int16:
      return writeInteger(out, load<i16>(values + 2 * row));
    case Kind.Int32:
      return writeInteger(out, load<i32>(values + 4 * row));
    case Kind.Int64:
      return writeInteger(out, load<i64>(values + 8 * row));
    case Kind.Decimal64:
      return writeDecimal64(out, load<i64>(values + 8 * row), node.scale);
    case Kind.Decimal128:
      return writeDecimal128(out, load<i64>(values + 16 * row + 8), load<u64>(values + 16 * row), node.scale);
    case Kind.Float:
      return writeFloat(out, load<f32>(values + 4 * row));
    case Kind.Double:
      return writeDouble(out, load<f64>(values + 8 * row));
    case Kind.Date:
      return writeDate(out, load<i32>(values + 4 * row));
    case Kind.Timestamp: {
      const offset = node.data == 0 ? 0 : load<i32>(node.data + 4 * row);
      return writeOffset(writeLocalTime(out, load<i64>(values + 8 * row), offset), offset);
    }
    case Kind.LocalTimestamp:
      return writeLocalTime(out, load<i64>(values + 8 * row), 0);
    default:
      return writeBase64(out, node.data + load<u32>(values + 4 * row), node.data + load<u32>(values + 4 * row + 4));
  }
}

/** Twelve bytes at a time. */
function writeBase64(out: usize, from: usize, end: usize): usize {
  const size = end - from;
  const outEnd = out + 4 * ((size + 2) / 3);
  if (outEnd > limit) return limit + 1;
  const places = i8x16(2, 1, 0, 127, 5, 4, 3, 127, 8, 7, 6, 127, 11, 10, 9, 127);
  for (; from < end; from += 12, out += 16) {
    const isThere = i8x16.lt_s(places, i8x16.splat(<i8>min<usize>(end - from, 12)));
    const groups = v128.and(v128.swizzle(v128.load(from), places), isThere);
    const first = v128.or(i32x4.shr_u(groups, 18), v128.and(i32x4.shr_u(groups, 4), i32x4.splat(0x3f00)));
    const second = v128.or(v128.and(i32x4.shl(groups, 10), i32x4.splat(0x3f0000)), i32x4.shl(groups, 24));
    const sextets = v128.and(v128.or(first, second), i8x16.splat(63));
    // What to add for a capital, a small letter, each of the digits, `+` and `/`.
    const ranges = i8x16.sub(i8x16.sub_sat_u(sextets, i8x16.splat(51)), i8x16.gt_s(sextets, i8x16.splat(25)));
    const shifts = i8x16(65, 71, -4, -4, -4, -4, -4, -4, -4, -4, -4, -4, -19, -16, 0, 0);
    v128.store(out, i8x16.add(sextets, v128.swizzle(shifts, ranges)));
  }
  if (size % 3 != 0) store<u8>(outEnd - 1, PADDING);
  if (size % 3 == 1) store<u8>(outEnd - 2, PADDING);
  return outEnd;
}
