import { byteAt, CLOSE_BRACKET, COMMA, LOWER, matches, OPEN_BRACE, OPEN_BRACKET, sameBytes, SPACE, TAB } from './bytes';
import { appendShortIntegers, takesShortIntegers } from './integer-lists';
import { appendValue } from './json-values';
import { cellEnd, cellStart, RecordIndex } from './record-index';
import { appendScalar } from './scalars';
import { appendNull, Kind, Sink, truncate } from './sink';
import { copyBytes } from './json-text';

/** How often in a row the loop for arrays of short integers may come to little before the batch does without it. */
const PATIENCE: i32 = 16;

/** Fills `sink` afresh from one column of the indexed rows, and returns the number of misfits. */
export function parseColumn(index: RecordIndex, column: i32, sink: Sink): i32 {
  // What a refusing sink leaves may turn out to be text.
  const isText = sink.kind == Kind.String || sink.kind == Kind.Refusing;
  const needsUnquoting = holdsText(sink);
  const trims = !isText || index.trimsEnds != 0;
  let misfitCount = 0;
  truncate(sink, 0);
  let patience = sink.kind == Kind.List && takesShortIntegers(sink.child(0)) ? PATIENCE : 0;
  for (let i = 0; i < index.rowCount; i++) {
    if (patience > 0) {
      const next = appendIntegerLists(index, column, sink);
      patience = next > i + 1 ? PATIENCE : patience - 1;
      i = next;
      if (i == index.rowCount) break;
    }
    const row = index.row(i);
    if (column >= row.width) {
      appendNull(sink);
      continue;
    }
    let start = cellStart(row.firstCell + 4 * <usize>column);
    let end = cellEnd(row.firstCell + 4 * <usize>column);
    if (index.isPadded) while (start < end && byteAt(start) == SPACE) start++;
    const isQuoted = start < end && byteAt(start) == index.quote;
    if (isQuoted) {
      start++;
      do end--;
      while (byteAt(end) == SPACE);
    } else if (trims) {
      while (start < end && isPadding(byteAt(end - 1))) end--;
    }
    if (!isText) while (start < end && isPadding(byteAt(start))) start++;

    if (start == end ? !(isText && (isQuoted || index.keepsEmptyCells != 0)) : end - start == index.nullLength && sameBytes(start, index.nullText, end - start)) {
      appendNull(sink);
    } else if (sink.kind == Kind.String) {
      appendText(index, sink, start, end, isQuoted);
    } else if (!appendTyped(index, sink, start, end, isQuoted && needsUnquoting)) {
      truncate(sink, i);
      appendNull(sink);
      store<i32>(index.misfits + 4 * <usize>(misfitCount++), i);
    }
  }
  return misfitCount;
}

/** Goes on for as long as the cells are arrays of short integers, and returns the first row that is not. */
function appendIntegerLists(index: RecordIndex, column: i32, sink: Sink): i32 {
  const elements = sink.child(0);
  const rowCount = index.nullLength > 0 && byteAt(index.nullText) == OPEN_BRACKET ? 0 : index.rowCount;
  const quote = index.quote;
  sink.reserveRows(rowCount - sink.length);
  for (let i = sink.length; i < rowCount; i++) {
    const row = index.row(i);
    if (column >= row.width) break;
    const entry = row.firstCell + 4 * <usize>column;
    const quotes = usize(byteAt(cellStart(entry)) == quote);
    const start = cellStart(entry) + quotes;
    if (byteAt(start) != OPEN_BRACKET) break;
    const stop = appendShortIntegers(elements, start + 1);
    if (stop + 1 + quotes != cellEnd(entry) || byteAt(stop) != CLOSE_BRACKET || byteAt(stop - 1) == COMMA) {
      elements.length = sink.lastOffset();
      break;
    }
    sink.closeRow(elements.length);
  }
  return sink.length;
}

@inline
function isPadding(byte: i32): bool {
  return byte == SPACE || byte == TAB;
}

/** Whether the sink's JSON has quotes of its own. Numbers are parsed where they lie. */
function holdsText(sink: Sink): bool {
  return sink.kind == Kind.List ? holdsText(sink.child(0)) : sink.kind >= Kind.Date;
}

@inline
function appendText(index: RecordIndex, sink: Sink, start: usize, end: usize, isQuoted: bool): void {
  sink.reserveRow();
  const target = sink.reserveBytes(end - start);
  let size = end - start;
  if (isQuoted) size = unquote(index, start, end, target) - target;
  else copyBytes(target, start, size);
  sink.closeRow(sink.lastOffset() + <i32>size);
}

@inline
function appendTyped(index: RecordIndex, sink: Sink, start: usize, end: usize, unquotes: bool): bool {
  if (sink.kind == Kind.Refusing) return false;
  if (sink.kind < Kind.String) return appendScalar(sink, start) == end;
  if ((byteAt(start) | LOWER) != OPEN_BRACE) return false;
  if (!unquotes) return appendValue(sink, start, 0) == end;
  const textEnd = unquote(index, start, end, index.scratch);
  store<u8>(textEnd, 0);
  return appendValue(sink, index.scratch, 0) == textEnd;
}

/** Copies the inside of a quoted cell without its escapes, and returns the copy's end. */
function unquote(index: RecordIndex, at: usize, end: usize, target: usize): usize {
  const quote = index.quote;
  const escape = index.escape;
  while (at < end) {
    const bytes = v128.load(at);
    v128.store(target, bytes);
    const plain = <usize>ctz(i8x16.bitmask(v128.or(matches(bytes, quote), matches(bytes, escape))) | 0x10000);
    if (at + plain >= end) return target + (end - at);
    at += plain;
    target += plain;
    if (plain == 16) continue;
    // An escape before any other byte stands for itself.
    if (byteAt(at + 1) == quote || byteAt(at + 1) == escape) at++;
    store<u8>(target++, byteAt(at++));
  }
  return target;
}
