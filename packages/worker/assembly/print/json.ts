import { begin, copy, Kind, limit, locate, Node, omitsNulls, put } from './node';
import { writeScalar } from './scalars';

const QUOTE: u32 = 0x22;
const COMMA: u32 = 0x2c;
const COLON: u32 = 0x3a;
const BACKSLASH: u32 = 0x5c;
const OPEN_BRACKET: u32 = 0x5b;
const OPEN_BRACE: u32 = 0x7b;
const NULL: u32 = 0x6c6c756e;
/** `\u00`. */
const UNICODE_ESCAPE: u32 = 0x3030755c;
/** The letters for the bytes 8 to 13, of which 11 has none. */
const ESCAPE_LETTERS: u64 = ((<u64>0x7266) << 32) | 0x006e7462;

function writeEscape(out: usize, byte: u32): usize {
  const letter = byte >= 0x20 ? byte : byte - 8 < 6 ? <u32>(ESCAPE_LETTERS >> (8 * (byte - 8))) & 255 : 0;
  if (letter != 0) return put(put(out, BACKSLASH), letter);
  store<u32>(out, UNICODE_ESCAPE);
  return put(put(out + 4, 0x30 + (byte >> 4)), (byte & 15) + ((byte & 15) < 10 ? 0x30 : 0x37));
}

@inline
function writeString(out: usize, from: usize, end: usize): usize {
  if (out + (end - from) > limit) return limit + 1;
  out = put(out, QUOTE);
  while (true) {
    const bytes = v128.load(from);
    v128.store(out, bytes);
    const marks = v128.or(i8x16.eq(bytes, i8x16.splat(<i8>QUOTE)), i8x16.eq(bytes, i8x16.splat(<i8>BACKSLASH)));
    const plain = <usize>ctz(i8x16.bitmask(v128.or(marks, i8x16.lt_u(bytes, i8x16.splat(0x20)))) | 0x10000);
    if (plain >= end - from) return put(out + (end - from), QUOTE);
    from += plain;
    out += plain;
    if (plain == 16) continue;
    out = writeEscape(out, load<u8>(from++));
    if (out + (end - from) > limit) return limit + 1;
  }
}

/** Turns the text `start .. end` of the output into a string. */
function quoteInPlace(start: usize, end: usize): usize {
  const quoted = end + 16;
  const quotedEnd = writeString(quoted, start, end);
  return quotedEnd > limit ? quotedEnd : copy(start, quoted, quotedEnd - quoted);
}

/** `row` is what `locate` gave. */
export function writeJson(out: usize, node: Node, row: i32): usize {
  if (row < 0) {
    store<u32>(out, NULL);
    return out + 4;
  }
  const kind = node.kind;
  if (kind >= Kind.Array) return kind == Kind.Struct ? writeObject(out, node, row) : writeList(out, node, row);
  if (kind >= Kind.String) {
    const offsets = node.values + 4 * row;
    const from = node.data + load<u32>(offsets);
    const end = node.data + load<u32>(offsets, 4);
    if (kind != Kind.Json) return writeString(out, from, end);
    return out + (end - from) > limit ? limit + 1 : copy(out, from, end - from);
  }
  store<u8>(out, QUOTE);
  const end = writeScalar(out + <usize>(kind >= Kind.Date), node, row);
  if (kind >= Kind.Date) return put(end, QUOTE);
  // JSON has no NaN or infinity, so these, which alone end in a letter, are strings as in Spark.
  return kind >= Kind.Float && load<u8>(end - 1) > 0x39 ? quoteInPlace(out, end) : end;
}

/** Each member is followed by a comma, and the last one's becomes the closing mark. */
@inline
function close(start: usize, out: usize, opener: u32): usize {
  store<u8>(start, opener);
  return put(max(out - 1, start + 1), opener + 2);
}

function writeObject(start: usize, node: Node, row: i32): usize {
  let out = start + 1;
  for (let at = node.data; at != 0; at = changetype<Node>(at).next) {
    const field = changetype<Node>(at);
    const fieldRow = locate(field, row);
    if (fieldRow < 0 && omitsNulls) continue;
    if (out + field.labelSize > limit) return limit + 1;
    out = put(writeJson(copy(out, field.label, field.labelSize), field, fieldRow), COMMA);
  }
  return out > limit ? limit + 1 : close(start, out, OPEN_BRACE);
}

function writeList(start: usize, node: Node, row: i32): usize {
  const child = changetype<Node>(node.data);
  const isMap = node.kind == Kind.Map;
  const end = load<i32>(node.values + 4 * row + 4);
  let out = start + 1;
  for (let member = load<i32>(node.values + 4 * row); member < end && out <= limit; member++) {
    const memberRow = locate(child, member);
    out = put(isMap ? writeEntry(out, changetype<Node>(child.data), memberRow) : writeJson(out, child, memberRow), COMMA);
  }
  return out > limit ? limit + 1 : close(start, out, isMap ? OPEN_BRACE : OPEN_BRACKET);
}

function writeEntry(start: usize, key: Node, row: i32): usize {
  let out = writeJson(start, key, locate(key, row));
  if (out <= limit && load<u8>(start) != QUOTE) out = quoteInPlace(start, out);
  const value = changetype<Node>(key.next);
  return out > limit ? out : writeJson(put(out, COLON), value, locate(value, row));
}

/**
 * Prints the rows from `row` on, for as long as they fit in the `size` bytes at `text`, and returns the next row.
 * `offsets` says where `row` starts, and gets where each row ends. `lineEnd` has up to two bytes. NULL is empty.
 */
export function printJsonRows(node: Node, row: i32, count: i32, offsets: usize, text: usize, size: usize, style: i32, lineEnd: u32): i32 {
  begin(text + size, style);
  const lineEndSize = <usize>(39 - clz(lineEnd)) >> 3;
  for (let out = text + load<u32>(offsets + 4 * row); row < count; row++) {
    const located = locate(node, row);
    if (located >= 0) out = writeJson(out, node, located);
    store<u16>(out, lineEnd);
    out += lineEndSize;
    if (out > limit) break;
    store<u32>(offsets + 4 * row + 4, out - text);
  }
  return row;
}
