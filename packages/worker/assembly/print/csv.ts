import { writeJson } from './json';
import { begin, copy, Kind, limit, locate, Node, put } from './node';
import { writeScalar } from './scalars';

const SPACE: u32 = 0x20;
const APOSTROPHE: u32 = 0x27;
/** The first byte of a byte-order mark, which a reader would drop from an unquoted first cell. */
const MARK_START: u32 = 0xef;

/** Laid out by formats/csv/encoder.ts. */
@unmanaged
class Dialect {
  /** The ASCII characters that need quotes: for each low half of a byte, a bit for each high half. */
  special: v128;
  formulaCells: u32;
  mayFollowBareRow: u32;
  lacksQuotes: u32;
  separator: u32;
  /** 0 for none. */
  quote: u32;
  escape: u32;
  lineEnd: u32;
  quotesAll: u32;
  /** Whether numbers are sure to need no quotes. */
  areNumbersBare: u32;
  isForSpreadsheet: u32;
  trimsStart: u32;
  trimsEnd: u32;
  /** A column that reads `""` as NULL, or -1. */
  typedColumn: i32;
  nullSize: usize;
}

/** The text for NULL follows the fields. */
const NULL_TEXT: usize = offsetof<Dialect>();

let formulaCells: u32 = 0;

/** Copies a cell that needs no quotes. Otherwise it returns 0. */
@inline
function writeBare(out: usize, from: usize, end: usize, dialect: Dialect): usize {
  const first = <u32>load<u8>(from);
  const isFragile = from == end || first <= SPACE || first == MARK_START || load<u8>(end - 1) == SPACE;
  if ((isFragile || dialect.quotesAll) && dialect.quote != 0) return 0;
  const bits = i8x16(1, 2, 4, 8, 16, 32, 64, -128, 0, 0, 0, 0, 0, 0, 0, 0);
  while (true) {
    const bytes = v128.load(from);
    if (out != from) v128.store(out, bytes);
    const hits = v128.and(v128.swizzle(dialect.special, v128.and(bytes, i8x16.splat(15))), v128.swizzle(bits, i8x16.shr_u(bytes, 4)));
    const plain = <usize>ctz(~i8x16.bitmask(i8x16.eq(hits, i8x16.splat(0))));
    if (plain >= end - from) return out + (end - from);
    if (plain < 16) return 0;
    from += 16;
    out += 16;
  }
}

function writeQuoted(out: usize, from: usize, end: usize, dialect: Dialect): usize {
  if (dialect.quote == 0) dialect.lacksQuotes = 1;
  if (out + 2 * (end - from) > limit) return limit + 1;
  const quotes = i8x16.splat(<i8>dialect.quote);
  const escapes = i8x16.splat(<i8>dialect.escape);
  out = put(out, dialect.quote);
  while (true) {
    const bytes = v128.load(from);
    v128.store(out, bytes);
    const plain = <usize>ctz(i8x16.bitmask(v128.or(i8x16.eq(bytes, quotes), i8x16.eq(bytes, escapes))) | 0x10000);
    if (plain >= end - from) return put(out + (end - from), dialect.quote);
    from += plain;
    out += plain;
    if (plain < 16) out = put(put(out, dialect.escape), load<u8>(from++));
  }
}

/** Makes a cell of the text `start .. end` of the output. */
function finishCell(start: usize, end: usize, dialect: Dialect): usize {
  if (end > limit || writeBare(start, start, end, dialect) != 0) return end;
  const quoted = end + 16;
  const quotedEnd = writeQuoted(quoted, start, end, dialect);
  return quotedEnd > limit ? quotedEnd : copy(start, quoted, quotedEnd - quoted);
}

/** Text that starts with `=`, `+`, `-`, `@`, a tab or a CR, and is not a plain number. */
@inline
function isFormula(from: usize, end: usize): bool {
  const first = <u32>load<u8>(from);
  if (first > 0x40 || from == end) return false;
  if (first != 0x2b && first != 0x2d) return first == 0x3d || first == 0x40 || first == 9 || first == 13;
  while (++from < end) if (<u32>load<u8>(from) - 0x30 > 9 && load<u8>(from) != 0x2e) return true;
  return false;
}

@inline
function writeCell(out: usize, node: Node, row: i32, dialect: Dialect): usize {
  if (row < 0) return out + dialect.nullSize > limit ? limit + 1 : copy(out, changetype<usize>(dialect) + NULL_TEXT, dialect.nullSize);
  const kind = node.kind;
  if (kind >= Kind.Array) return finishCell(out, writeJson(out, node, row), dialect);
  if (kind < Kind.String) {
    const end = writeScalar(out, node, row);
    return kind <= Kind.Double && dialect.areNumbersBare ? end : finishCell(out, end, dialect);
  }
  let from = node.data + load<u32>(node.values + 4 * row);
  let end = node.data + load<u32>(node.values + 4 * row + 4);
  if (dialect.trimsStart) while (from < end && load<u8>(from) <= SPACE) from++;
  if (dialect.trimsEnd) while (from < end && load<u8>(end - 1) <= SPACE) end--;
  if (out + (end - from) > limit) return limit + 1;
  if (kind == Kind.String && isFormula(from, end)) {
    if (dialect.isForSpreadsheet) return finishCell(out, copy(put(out, APOSTROPHE), from, end - from), dialect);
    formulaCells++;
  }
  const bareEnd = writeBare(out, from, end, dialect);
  return bareEnd != 0 ? bareEnd : writeQuoted(out, from, end, dialect);
}

/** Several rows of bare separators at the end of a file are taken for a spreadsheet's leftovers, so `""` goes in one. */
function markRow(start: usize, end: usize, dialect: Dialect): usize {
  memory.fill(end, <u8>dialect.separator, 2);
  put(put(start + dialect.typedColumn, dialect.quote), dialect.quote);
  return end + 2;
}

/** As `printJsonRows`, for a struct whose fields are the cells. */
export function printCsvRows(node: Node, row: i32, count: i32, offsets: usize, text: usize, size: usize, style: i32, dialect: Dialect): i32 {
  begin(text + size, style);
  for (let start = text + load<u32>(offsets + 4 * row); row < count; row++) {
    let out = start;
    let cells: usize = 0;
    formulaCells = 0;
    for (let at = node.data; at != 0 && out <= limit; at = changetype<Node>(at).next, cells++) {
      const cell = changetype<Node>(at);
      out = put(writeCell(out, cell, locate(cell, row), dialect), dialect.separator);
    }
    if (out > limit) break;
    const isBare = out - start == cells;
    out = max(out - 1, start);
    if (isBare && dialect.mayFollowBareRow && dialect.typedColumn >= 0) out = markRow(start, out, dialect);
    dialect.mayFollowBareRow = <u32>isBare;
    dialect.formulaCells += formulaCells;
    store<u16>(out, dialect.lineEnd);
    start = out + 1 + <usize>(dialect.lineEnd > 255);
    store<u32>(offsets + 4 * row + 4, start - text);
  }
  return row;
}
