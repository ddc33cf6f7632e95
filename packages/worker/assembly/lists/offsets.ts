/** Row i owns the lanes from `laneAt(offsets, i, base)` up to `laneAt(offsets, i + 1, base)`. */
@inline
export function laneAt(offsets: usize, row: i32, base: i32): i32 {
  return load<i32>(offsets + ((<usize>row) << 2)) - base;
}
