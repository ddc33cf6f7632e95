// Finds the cells of CSV, and the lines of JSON Lines, which are records of one cell without quotes.
import { bitsOf, bitsOfByte, byteAt, CR, isLineEnd, LF, matches, SPACE, TAB } from './bytes';
import { cellEnd, cellStart, RecordIndex } from './record-index';

const BLOCK: i32 = 64;
const CRLF: u16 = 0x0a0d;

/** The entry of the next record's first cell. */
let nextCell: usize = 0;

/** Indexes the whole records from `start`, where one begins, and returns the start of the first that it left. */
export function indexDelimited(index: RecordIndex, start: usize, end: usize): usize {
  index.reset(start);
  nextCell = index.cells + 4;
  const isRegular = index.escape == index.quote && index.comment < 0 && !index.isPadded;
  do {
    if (!isRegular) continue;
    if (index.separator < 0 && index.quote < 0) findLines(index, end);
    else findCells(index, end);
    findRows(index);
    if (index.isFull || !metStrayQuote) break;
  } while (indexRecord(index, end));
  return cellStart(nextCell);
}

/** Bit i is the parity of bits 0 to i. */
@inline
function runningParity(marks: u64): u64 {
  let bits = marks ^ (marks << 1);
  bits ^= bits << 2;
  bits ^= bits << 4;
  bits ^= bits << 8;
  bits ^= bits << 16;
  return bits ^ (bits << 32);
}

/** Where `findCells` stopped: the entry after its last, and whether a quote that neither opens nor closes was why. */
let lastEntry: usize = 0;
let metStrayQuote = false;

@inline
function endsCell(bytes: v128, separator: v128, lineEnds: v128): v128 {
  return v128.or(i8x16.eq(bytes, separator), i8x16.swizzle(lineEnds, bytes));
}

@inline
function lineEndsIn(a: v128, b: v128, c: v128, d: v128): u64 {
  return bitsOfByte(a, b, c, d, i8x16.splat(<i8>LF)) | bitsOfByte(a, b, c, d, i8x16.splat(<i8>CR));
}

/** Lists the ends of cells 64 bytes at a time, on the assumption that quotes alternately open and close. */
function findCells(index: RecordIndex, end: usize): void {
  const entryLimit = index.cellsEnd - 4 * (BLOCK + 4);
  const quote = i8x16.splat(<i8>index.quote);
  const separator = i8x16.splat(<i8>index.separator);
  // UTF-8 has no byte 0xff, so a dialect's -1 matches nothing.
  const lineEnds = i8x16(0, 0, 0, 0, 0, 0, 0, 0, 0, 0, -1, 0, 0, -1, 0, 0);
  let block = cellStart(nextCell);
  let out = nextCell;
  let wasInside: u64 = 0;
  let mayOpen: u64 = 1;
  let hasClosed: u64 = 0;
  let stray: u64 = 0;

  for (; block < end && out <= entryLimit && stray == 0; block += BLOCK) {
    const a = v128.load(block);
    const b = v128.load(block, 16);
    const c = v128.load(block, 32);
    const d = v128.load(block, 48);
    const quotes = bitsOfByte(a, b, c, d, quote);
    const inside = runningParity(quotes) ^ wasInside;
    let ends = bitsOf(
      endsCell(a, separator, lineEnds),
      endsCell(b, separator, lineEnds),
      endsCell(c, separator, lineEnds),
      endsCell(d, separator, lineEnds),
    );
    ends &= ~inside;
    const closing = quotes & ~inside;
    const boundaries = ends | closing;
    stray = (quotes & inside & ~((boundaries << 1) | mayOpen)) | (((closing << 1) | hasClosed) & ~(ends | quotes));
    if (!index.spansLines) stray |= inside & lineEndsIn(a, b, c, d);
    wasInside = <u64>((<i64>inside) >> 63);
    mayOpen = boundaries >> 63;
    hasClosed = closing >> 63;

    // Four entries at a time, wanted or not, so that the loop's length is easy to predict.
    let entry = out;
    out += 4 * <usize>popcnt(ends);
    do {
      store<usize>(entry, block + <usize>ctz(ends));
      ends &= ends - 1;
      store<usize>(entry, block + <usize>ctz(ends), 4);
      ends &= ends - 1;
      store<usize>(entry, block + <usize>ctz(ends), 8);
      ends &= ends - 1;
      store<usize>(entry, block + <usize>ctz(ends), 12);
      ends &= ends - 1;
      entry += 16;
    } while (ends != 0);
  }
  const sureEnd = stray != 0 ? min(block - BLOCK + <usize>ctz(stray), end) : end;
  while (out > nextCell && cellEnd(out - 4) >= sureEnd) out -= 4;
  lastEntry = out;
  metStrayQuote = sureEnd < end;
  index.isFull = i32(stray == 0 && block < end);
}

/** As `findCells`, where only line ends count. Most blocks have none, nor any other control character. */
function findLines(index: RecordIndex, end: usize): void {
  const entryLimit = index.cellsEnd - 4 * BLOCK;
  let block = cellStart(nextCell);
  let out = nextCell;
  for (; block < end && out <= entryLimit; block += BLOCK) {
    const a = v128.load(block);
    const b = v128.load(block, 16);
    const c = v128.load(block, 32);
    const d = v128.load(block, 48);
    const least = i8x16.min_u(i8x16.min_u(a, b), i8x16.min_u(c, d));
    if (!v128.any_true(i8x16.sub_sat_u(i8x16.splat(<i8>(CR + 1)), least))) continue;
    for (let ends = lineEndsIn(a, b, c, d); ends != 0; ends &= ends - 1, out += 4) store<usize>(out, block + <usize>ctz(ends));
  }
  while (out > nextCell && cellEnd(out - 4) >= end) out -= 4;
  lastEntry = out;
  metStrayQuote = false;
  index.isFull = i32(block < end);
}

/** Groups the listed cells into rows. */
function findRows(index: RecordIndex): void {
  const plainWidth = index.width > 1 ? index.width : 0;
  const separator = index.separator;
  const last = lastEntry;
  let first = nextCell;
  for (let entry = first; entry < last; ) {
    const byte = byteAt(cellEnd(entry));
    entry += 4;
    if (byte == separator) continue;
    if (index.rowCount == index.rowCapacity) {
      index.isFull = 1;
      break;
    }
    const width = <i32>((entry - first) >> 2);
    if (width == plainWidth) index.addRow(first, width);
    else if (width > 1 || load<u16>(cellEnd(first) - 1) != CRLF) addUnusualRow(index, first, width);
    first = entry;
  }
  nextCell = first;
}

/** Takes one record of any dialect, a byte at a time. A quote is special only at the start of a cell. */
function indexRecord(index: RecordIndex, end: usize): bool {
  const separator = index.separator;
  let at = cellStart(nextCell);
  let out = nextCell;
  let broken = 0;
  const isComment = byteAt(at) == index.comment;
  do {
    if (out + 4 > index.cellsEnd || index.rowCount == index.rowCapacity) {
      index.isFull = 1;
      return false;
    }
    if (index.isPadded) while (at < end && byteAt(at) == SPACE) at++;
    const isQuoted = !isComment && byteAt(at) == index.quote;
    let isOpen = false;
    if (isQuoted) {
      let limit = index.spansLines ? end : at;
      while (limit < end && !isLineEnd(byteAt(limit))) limit++;
      at = skipQuoted(index, at + 1, limit);
      isOpen = at > limit;
      if (isOpen) at = limit;
      while (at < end && byteAt(at) == SPACE && separator != SPACE) at++;
    }
    const text = at;
    while (at < end && (byteAt(at) != separator || isComment) && !isLineEnd(byteAt(at))) at++;
    if (at >= end) return false;
    store<usize>(out, at);
    out += 4;
    if (isQuoted && (isOpen || at > text) && broken == 0) broken = <i32>((out - nextCell) >> 2);
  } while (!isLineEnd(byteAt(at++)));

  if (broken > 0) {
    index.addRow(nextCell, -broken);
    index.irregularCount++;
  } else if (!isComment) addUnusualRow(index, nextCell, <i32>((out - nextCell) >> 2));
  nextCell = out;
  return true;
}

/** Returns the address after the closing quote, which is past `end` if there is none. */
function skipQuoted(index: RecordIndex, at: usize, end: usize): usize {
  const quote = index.quote;
  const escape = index.escape;
  while (at < end) {
    const bytes = v128.load(at);
    const special = i8x16.bitmask(v128.or(matches(bytes, quote), matches(bytes, escape)));
    at += special == 0 ? 16 : ctz(special);
    if (special == 0) continue;
    if (byteAt(at) == quote && byteAt(at + 1) != quote) return at + 1;
    at += 2;
  }
  return end + 1;
}

function isBlank(entry: usize): bool {
  for (let at = cellStart(entry); at < cellEnd(entry); at++) if (byteAt(at) != SPACE && byteAt(at) != TAB) return false;
  return true;
}

function isEmpty(index: RecordIndex, entry: usize): bool {
  const start = cellStart(entry);
  return isBlank(entry) || (cellEnd(entry) == start + 2 && byteAt(start) == index.quote);
}

/** Leaves out blank lines, the gap inside a CRLF among them, and the empty cells after the last column. */
function addUnusualRow(index: RecordIndex, first: usize, width: i32): void {
  if (width == 1 && isBlank(first)) {
    const end = cellEnd(first);
    if (!index.keepsBlankLines || (byteAt(end) == LF && byteAt(end - 1) == CR)) return;
  }
  while (width > index.width && isEmpty(index, first + 4 * <usize>(width - 1))) width--;
  if (width != index.width) index.irregularCount++;
  index.addRow(first, width);
}
