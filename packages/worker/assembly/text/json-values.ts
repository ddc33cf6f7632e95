// JSON, and what Python prints, parsed into sinks. A failure may leave part of a value there for `truncate` to drop.
import {
  APOSTROPHE,
  byteAt,
  CLOSE_BRACE,
  CLOSE_BRACKET,
  COMMA,
  digitAt,
  OPEN_BRACE,
  OPEN_BRACKET,
  QUOTE,
  sameBytes,
  skipWhitespace,
  SPACE,
} from './bytes';
import { findField, resemblesField } from './fields';
import { appendShortIntegers, takesShortIntegers } from './integer-lists';
import { appendJsonString, copyBytes, endOfPlainText, skipColon } from './json-text';
import { readInteger } from './numbers';
import { appendScalar, NONE, NULL } from './scalars';
import { nextStop, skipString, skipValue } from './skip-json';
import { appendNull, Flag, Kind, padWithNulls, Sink } from './sink';
import { appendVariant } from './variant';

@inline
function opensString(sink: Sink, byte: i32): bool {
  return byte == QUOTE || (byte == APOSTROPHE && (sink.flags & Flag.TakesPython) != 0);
}

export function appendValue(sink: Sink, start: usize, depth: i32): usize {
  const kind = sink.kind;
  if (kind == Kind.Variant) return appendVariant(sink, start);
  const word = load<u32>(start);
  if (word == NULL || (word == NONE && (sink.flags & Flag.TakesPython) != 0)) {
    appendNull(sink);
    return start + 4;
  }
  if (kind == Kind.Refusing) return 0;
  if (kind <= Kind.Decimal) return appendScalar(sink, start);
  const opener = byteAt(start);
  sink.reserveRow();
  if (kind == Kind.String) return opensString(sink, opener) ? appendJsonString(sink, start) : appendAsText(sink, start, depth);
  if (kind == Kind.List) return opener == OPEN_BRACKET ? appendList(sink, start, depth + 1) : 0;
  if (kind == Kind.Struct) return opener == OPEN_BRACE ? appendStruct(sink, start, depth + 1) : 0;
  if (kind == Kind.Map) return opener == OPEN_BRACE ? appendMap(sink, start, depth + 1) : 0;
  const end = opener == QUOTE ? appendScalar(sink, start + 1) : 0;
  return end != 0 && byteAt(end) == QUOTE ? end + 1 : 0;
}

/** A string column keeps any other value as it is written. */
function appendAsText(sink: Sink, start: usize, depth: i32): usize {
  const end = skipValue(start, depth);
  if (end == 0) return 0;
  copyBytes(sink.reserveBytes(end - start), start, end - start);
  sink.closeRow(sink.lastOffset() + <i32>(end - start));
  return end;
}

/** Takes integers for as long as a comma follows each, in a loop that keeps the sink in registers. */
@inline
function appendIntegers(sink: Sink, start: usize): usize {
  const width = sink.width;
  const room = sink.capacity;
  let target = sink.slot();
  let length = sink.length;
  let at = start;
  while (length < room) {
    const end = readInteger(at, target, width);
    if (end == 0) break;
    const next = byteAt(end);
    if (next != COMMA && next != CLOSE_BRACKET) break;
    length++;
    target += width;
    at = end;
    if (next == CLOSE_BRACKET) break;
    if (byteAt(++at) == SPACE) at++;
    if (byteAt(at) == CLOSE_BRACKET) return 0;
  }
  sink.length = length;
  return at;
}

function appendList(sink: Sink, start: usize, depth: i32): usize {
  const elements = sink.child(0);
  let at = skipWhitespace(start + 1);
  if (takesShortIntegers(elements)) {
    at = appendShortIntegers(elements, at);
    if (byteAt(at) == CLOSE_BRACKET && byteAt(at - 1) == COMMA) return 0;
  }
  if (byteAt(at) != CLOSE_BRACKET) {
    while (true) {
      if (elements.kind == Kind.Integer) {
        at = appendIntegers(elements, at);
        if (at == 0) return 0;
        if (byteAt(at) == CLOSE_BRACKET) break;
      }
      at = appendValue(elements, skipWhitespace(at), depth);
      if (at == 0) return 0;
      at = skipWhitespace(at);
      if (byteAt(at) == CLOSE_BRACKET) break;
      if (byteAt(at++) != COMMA || byteAt(at) == CLOSE_BRACKET) return 0;
    }
  }
  sink.closeRow(elements.length);
  return at + 1;
}

function appendMap(sink: Sink, start: usize, depth: i32): usize {
  const entries = sink.child(0);
  const keys = entries.child(0);
  const first = entries.length;
  let at = skipWhitespace(start + 1);
  if (byteAt(at) != CLOSE_BRACE) {
    while (true) {
      if (keys.kind != Kind.String || !opensString(sink, byteAt(at))) return 0;
      keys.reserveRow();
      at = appendJsonString(keys, at);
      if (at != 0) at = repeatsKey(keys, first) ? 0 : skipColon(at);
      if (at != 0) at = appendValue(entries.child(1), at, depth);
      if (at == 0) return 0;
      entries.reserveRow();
      entries.length++;
      at = skipWhitespace(at);
      if (byteAt(at) == CLOSE_BRACE) break;
      if (byteAt(at) != COMMA) return 0;
      at = skipWhitespace(at + 1);
    }
  }
  sink.closeRow(entries.length);
  return at + 1;
}

/** Whether the last key may equal one from row `first` on. A large map is left to the general code's hash table. */
function repeatsKey(keys: Sink, first: i32): bool {
  if (keys.length - first > 256) return true;
  const last = keys.values + 4 * <usize>(keys.length - 1);
  const size = load<usize>(last, 4) - load<usize>(last);
  for (let other = keys.values + 4 * <usize>first; other < last; other += 4) {
    if (load<usize>(other, 4) - load<usize>(other) != size) continue;
    if (sameBytes(keys.bytes + load<usize>(other), keys.bytes + load<usize>(last), size)) return true;
  }
  return false;
}

function appendStruct(sink: Sink, start: usize, depth: i32): usize {
  const row = sink.length;
  let at = skipWhitespace(start + 1);
  // Objects mostly list their keys in one order, so each field remembers its successor.
  let link = changetype<usize>(sink) + offsetof<Sink>('firstField');
  if (byteAt(at) != CLOSE_BRACE) {
    while (true) {
      const quote = byteAt(at);
      const key = at + 1;
      let found = load<usize>(link);
      const expected = changetype<Sink>(found);
      if (found != 0 && quote == QUOTE && sameBytes(expected.name, key, expected.nameLength + 2)) {
        at = skipWhitespace(key + expected.nameLength + 2);
      } else {
        if (!opensString(sink, quote)) return 0;
        const keyEnd = quote == QUOTE ? nextStop(key) : endOfPlainText(key, quote);
        at = byteAt(keyEnd) == quote ? skipColon(keyEnd + 1) : 0;
        if (at == 0) return 0;
        found = findField(sink, key, keyEnd - key);
        if (found == 0 && (!(sink.flags & Flag.TakesAnyField) || resemblesField(sink, key, keyEnd - key))) return 0;
        if (found != 0 && quote == QUOTE) store<usize>(link, found);
      }
      const field = changetype<Sink>(found);
      if (found != 0) link = found + offsetof<Sink>('nextField');
      if (found == 0 || field.kind == Kind.Skipped) at = byteAt(at) == QUOTE ? skipString(at) : skipValue(at, depth);
      else {
        if (field.length > row) return 0;
        if (field.length < row) padWithNulls(field, row);
        const isNumber = digitAt(at) <= 9 && field.kind >= Kind.Integer && field.kind <= Kind.Decimal;
        at = isNumber ? appendScalar(field, at) : appendValue(field, at, depth);
      }
      if (at == 0) return 0;
      at = skipWhitespace(at);
      if (byteAt(at) == CLOSE_BRACE) break;
      if (byteAt(at) != COMMA) return 0;
      at = skipWhitespace(at + 1);
    }
  }
  sink.length++;
  return at + 1;
}
