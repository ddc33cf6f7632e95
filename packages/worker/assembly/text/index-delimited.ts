// Finds the cells of CSV, and the lines of JSON Lines, which are records of one cell without quotes.
import { byteAt, CR, isLineEnd, LF, matches, SPACE, TAB } from './bytes';
import { cellEnd, cellStart, RecordIndex } from './record-index';

const BLOCK: i32 = 64;

/** The entry of the next record's first cell. */
let nextCell: usize = 0;

/** Indexes the whole records from `start`, where one begins, and returns the start of the first that it left. */
export function indexDelimited(index: RecordIndex, start: usize, end: usize): usize {
  index.reset(start);
  nextCell = index.cells + 4;
  const isRegular = index.escape == index.quote && index.comment < 0 && !index.isPadded;
  do {
    if (isRegular && !indexBlocks(index, end)) break;
  } while (indexRecord(index, end));
  return cellStart(nextCell);
}

@inline
function bitsOf(a: v128, b: v128, c: v128, d: v128): u64 {
  const low = <u32>(i8x16.bitmask(a) | (i8x16.bitmask(b) << 16));
  const high = <u32>(i8x16.bitmask(c) | (i8x16.bitmask(d) << 16));
  return (<u64>low) | ((<u64>high) << 32);
}

@inline
function either(bytes: v128, first: v128, second: v128): v128 {
  return v128.or(i8x16.eq(bytes, first), i8x16.eq(bytes, second));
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

/**
 * Takes 64 bytes at a time, on the assumption that quotes alternately open and close. Returns true when it stopped at
 * a record in which one does neither.
 */
function indexBlocks(index: RecordIndex, end: usize): bool {
  const quote = i8x16.splat(<i8>index.quote);
  const separator = i8x16.splat(<i8>(index.separator < 0 ? LF : index.separator));
  const lf = i8x16.splat(<i8>LF);
  const cr = i8x16.splat(<i8>CR);
  const quoting: u64 = index.quote < 0 ? 0 : ~(<u64>0);
  const plainWidth = index.width > 1 ? index.width : 0;
  const lastEntry = index.cellsEnd - 4 * (BLOCK + 4);
  const lastRow = index.rowCapacity - BLOCK;
  let first = nextCell;
  let out = first;
  let wasInside: u64 = 0;
  let mayOpen: u64 = 1;
  let hasClosed: u64 = 0;
  let stray: u64 = 0;

  for (let block = cellStart(first); block < end && stray == 0; block += BLOCK) {
    if (out > lastEntry || index.rowCount > lastRow) {
      index.isFull = 1;
      break;
    }
    const a = v128.load(block);
    const b = v128.load(block, 16);
    const c = v128.load(block, 32);
    const d = v128.load(block, 48);
    const quotes = quoting & bitsOf(i8x16.eq(a, quote), i8x16.eq(b, quote), i8x16.eq(c, quote), i8x16.eq(d, quote));
    let lineEnds = bitsOf(either(a, lf, cr), either(b, lf, cr), either(c, lf, cr), either(d, lf, cr));
    let ends = bitsOf(i8x16.eq(a, separator), i8x16.eq(b, separator), i8x16.eq(c, separator), i8x16.eq(d, separator));

    const inside = runningParity(quotes) ^ wasInside;
    const closing = quotes & ~inside;
    ends = (ends | lineEnds) & ~inside;
    stray = quotes & inside & ~(((ends | closing) << 1) | mayOpen);
    stray |= ((closing << 1) | hasClosed) & ~(ends | quotes);
    wasInside = <u64>((<i64>inside) >> 63);
    mayOpen = (ends | closing) >> 63;
    hasClosed = closing >> 63;
    if (end - block < <usize>BLOCK) {
      const present = ((<u64>1) << <u64>(end - block)) - 1;
      ends &= present;
      stray &= present;
    }
    if (stray != 0) ends &= (stray - 1) & ~stray;

    // Four entries at a time, wanted or not, so that the loop's length is easy to predict.
    let entry = out;
    let rest = ends;
    do {
      store<usize>(entry, block + <usize>ctz(rest));
      rest &= rest - 1;
      store<usize>(entry, block + <usize>ctz(rest), 4);
      rest &= rest - 1;
      store<usize>(entry, block + <usize>ctz(rest), 8);
      rest &= rest - 1;
      store<usize>(entry, block + <usize>ctz(rest), 12);
      rest &= rest - 1;
      entry += 16;
    } while (rest != 0);

    for (lineEnds &= ends; lineEnds != 0; lineEnds &= lineEnds - 1) {
      const next = out + 4 * <usize>popcnt(ends & (lineEnds ^ (lineEnds - 1)));
      const width = <i32>((next - first) >> 2);
      if (width == plainWidth) index.addRow(first, width);
      else addUnusualRow(index, first, width);
      first = next;
    }
    out += 4 * <usize>popcnt(ends);
  }
  nextCell = first;
  return stray != 0;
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
    if (isQuoted) {
      at = skipQuoted(index, at + 1, end);
      while (at < end && byteAt(at) == SPACE && separator != SPACE) at++;
    }
    const text = at;
    while (at < end && (byteAt(at) != separator || isComment) && !isLineEnd(byteAt(at))) at++;
    if (at >= end) return false;
    store<usize>(out, at);
    out += 4;
    if (isQuoted && at > text && broken == 0) broken = <i32>((out - nextCell) >> 2);
  } while (!isLineEnd(byteAt(at++)));

  if (broken > 0) {
    index.addRow(nextCell, -broken);
    index.irregularCount++;
  } else if (!isComment) addUnusualRow(index, nextCell, <i32>((out - nextCell) >> 2));
  nextCell = out;
  return true;
}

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
  return end;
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
