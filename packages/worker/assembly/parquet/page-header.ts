// A page's header, in Thrift's compact protocol. There is one for every few thousand values.

const TRUE = 1, FALSE = 2, BYTE = 3, I16 = 4, I64 = 6, DOUBLE = 7, BINARY = 8, LIST = 9, SET = 10, STRUCT = 12;
const MAX_DEPTH = 32;
/** The fields that are kept of each struct, and the structs that are kept. */
const FIELDS = 16;

let at: usize = 0;
let end: usize = 0;
let isMalformed = false;

@inline
function goesOn(): bool {
  return at <= end && !isMalformed;
}

function unsigned(): u64 {
  let value: u64 = 0;
  for (let shift: u64 = 0, byte: u64 = 128; byte >= 128 && goesOn(); shift += 7) {
    byte = load<u8>(at++);
    value |= (byte & 127) << shift;
    if (shift > 63) isMalformed = true;
  }
  return value;
}

function signed(): i64 {
  const value = unsigned();
  return <i64>(value >> 1) ^ -<i64>(value & 1);
}

function skip(type: i32, depth: i32): void {
  if (depth > MAX_DEPTH) isMalformed = true;
  else if (type >= TRUE && type <= BYTE) at++;
  else if (type >= I16 && type <= I64) unsigned();
  else if (type == DOUBLE) at += 8;
  else if (type == STRUCT) readStruct(0, depth + 1);
  else if (type == BINARY) {
    const size = unsigned();
    at = at + size > end || size > end ? end + 1 : at + <usize>size;
  } else if (type == LIST || type == SET) {
    const header = <i32>load<u8>(at++);
    for (let left = header >> 4 == 15 ? unsigned() : <u64>(header >> 4); left > 0 && goesOn(); left--)
      skip(header & 15, depth + 1);
  } else isMalformed = true;
}

function readStruct(out: usize, depth: i32): void {
  for (let id: i64 = 0; goesOn(); ) {
    const header = <i32>load<u8>(at++);
    if (header == 0 || at > end) return;
    const type = header & 15;
    id = header >> 4 ? id + (header >> 4) : signed();
    const isKept = out != 0 && id > 0 && id < FIELDS;
    if (type == STRUCT && isKept && depth == 0) {
      const inner = out + 8 * FIELDS * <usize>id;
      store<f64>(inner, 1);
      readStruct(inner, 1);
    } else if (type == TRUE || type == FALSE || (type >= I16 && type <= I64)) {
      const value = type <= FALSE ? <f64>(FALSE - type) : <f64>signed();
      if (isKept) store<f64>(out + 8 * <usize>id, value);
    } else skip(type, depth);
  }
}

/**
 * Writes 256 doubles, with NaN for what is absent: the number or boolean `f` at `f`, and that of the struct `s` at
 * `16 * s + f`, with 1 at `16 * s`. Gives the header's size, which is above `size` if it goes on, or 0 if it is malformed.
 */
export function readPageHeader(input: usize, size: usize, out: usize): usize {
  at = input;
  end = input + size;
  isMalformed = false;
  memory.fill(out, 255, 8 * FIELDS * FIELDS);
  readStruct(out, 0);
  return isMalformed && at <= end ? 0 : at - input;
}
