// From a value for each row to one for each lane.
import { laneAt } from './offsets';

/** A row writes this many lanes whatever its length, and the next row overwrites the excess: short lists take no branch. */
const SHORT_LIST = 16;

@inline
function spreadAs<T>(offsets: usize, rows: i32, base: i32, values: usize, out: usize): void {
  let at = out;
  for (let row = 0; row < rows; row++) {
    const copies = v128.load_splat<T>(values + row * sizeof<T>());
    const end = out + laneAt(offsets, row + 1, base) * sizeof<T>();
    do {
      v128.store(at, copies);
      if (sizeof<T>() >= 2) v128.store(at, copies, 16);
      if (sizeof<T>() >= 4) {
        v128.store(at, copies, 32);
        v128.store(at, copies, 48);
      }
      if (sizeof<T>() === 8) {
        v128.store(at, copies, 64);
        v128.store(at, copies, 80);
        v128.store(at, copies, 96);
        v128.store(at, copies, 112);
      }
      at += SHORT_LIST * sizeof<T>();
    } while (at < end);
    at = end;
  }
}

/** Copies each row's value, of `width` bytes, to all its lanes. The first row's also fills the lanes before its own. */
export function spread(offsets: usize, rows: i32, base: i32, values: usize, width: i32, out: usize): void {
  if (width === 4) spreadAs<u32>(offsets, rows, base, values, out);
  else if (width === 8) spreadAs<u64>(offsets, rows, base, values, out);
  else if (width === 2) spreadAs<u16>(offsets, rows, base, values, out);
  else if (width === 1) spreadAs<u8>(offsets, rows, base, values, out);
  else {
    for (let row = 0, lane = 0; row < rows; row++) {
      const value = v128.load(values + (row << 4));
      for (; lane < laneAt(offsets, row + 1, base); lane++) v128.store(out + (lane << 4), value);
    }
  }
}

/** Writes an i32 for each lane: its index in its row. */
export function indexLanes(offsets: usize, rows: i32, base: i32, out: usize): void {
  const first = i32x4(0, 1, 2, 3);
  const four = i32x4.splat(4);
  memory.fill(out, 0, laneAt(offsets, 0, base) << 2);
  for (let row = 0; row < rows; row++) {
    const end = out + ((<usize>laneAt(offsets, row + 1, base)) << 2);
    let at = out + ((<usize>laneAt(offsets, row, base)) << 2);
    let indices = first;
    do {
      v128.store(at, indices);
      indices = i32x4.add(indices, four);
      v128.store(at, indices, 16);
      indices = i32x4.add(indices, four);
      v128.store(at, indices, 32);
      indices = i32x4.add(indices, four);
      v128.store(at, indices, 48);
      indices = i32x4.add(indices, four);
      at += SHORT_LIST * 4;
    } while (at < end);
  }
}
