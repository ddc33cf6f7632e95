// Finds the records of JSON that is not one to a line: the elements of an array, or objects one after another.
import {
  BACKSLASH,
  byteAt,
  CLOSE_BRACKET,
  COMMA,
  isLineEnd,
  LOWER,
  matches,
  OPEN_BRACE,
  OPEN_BRACKET,
  QUOTE,
  SPACE,
  TAB,
} from './bytes';
import { RecordIndex } from './record-index';

/** As `indexDelimited`, with each record as one cell. The brackets and commas between records are passed over. */
export function indexJsonValues(index: RecordIndex, start: usize, end: usize): usize {
  index.reset(start);
  let out = index.cells;
  let at = start;
  while (at < end) {
    const byte = byteAt(at);
    if (byte == SPACE || byte == TAB || (byte == OPEN_BRACKET && !index.keepsArrays) || endsValue(byte)) {
      at++;
      continue;
    }
    if (index.rowCount == index.rowCapacity || out + 8 > index.cellsEnd) {
      index.isFull = 1;
      break;
    }
    const after = (byte | LOWER) == OPEN_BRACE ? skipContainer(at, end) : skipOther(at, end);
    if (after == 0) break;
    store<usize>(out, at - 1);
    store<usize>(out, after, 4);
    index.addRow(out + 4, 1);
    out += 8;
    at = after;
  }
  return at;
}

@inline
function endsValue(byte: i32): bool {
  return byte == COMMA || byte == CLOSE_BRACKET || isLineEnd(byte);
}

function skipOther(at: usize, end: usize): usize {
  while (at < end && !endsValue(byteAt(at))) at++;
  return at < end ? at : 0;
}

/** A bit for each quote, backslash, and brace or bracket of one kind among 16 bytes. */
@inline
function marksAt(block: usize, opener: i32): i32 {
  const bytes = v128.load(block);
  const braces = v128.or(matches(bytes, opener), matches(bytes, opener + 2));
  return i8x16.bitmask(v128.or(braces, v128.or(matches(bytes, QUOTE), matches(bytes, BACKSLASH))));
}

/** Only pairs the braces, or the brackets, outside strings; the parser checks the rest. */
function skipContainer(start: usize, end: usize): usize {
  const opener = byteAt(start);
  let depth = 0;
  let inString = false;
  let escaped: usize = 0;
  for (let block = start; block < end; block += 16) {
    for (let marks = marksAt(block, opener); marks != 0; marks &= marks - 1) {
      const at = block + ctz(marks);
      if (at >= end) return 0;
      if (at == escaped) continue;
      const byte = byteAt(at);
      if (byte == QUOTE) inString = !inString;
      else if (byte == BACKSLASH) escaped = at + 1;
      else if (inString) continue;
      else if (byte == opener) depth++;
      else if (--depth == 0) return at + 1;
    }
  }
  return 0;
}

@unmanaged
class BraceCounts {
  /** Opening less closing braces, after an even and after an odd number of quotes. */
  even: i32;
  odd: i32;
  parity: i32;
  /** Whether the text so far ends in a backslash that escapes the next byte. */
  isEscaping: i32;
}

export function surveyBraces(counts: BraceCounts, start: usize, end: usize): void {
  let escaped: usize = counts.isEscaping ? start : 0;
  for (let block = start; block < end; block += 16) {
    for (let marks = marksAt(block, OPEN_BRACE); marks != 0; marks &= marks - 1) {
      const at = block + ctz(marks);
      if (at >= end || at == escaped) continue;
      const byte = byteAt(at);
      if (byte == QUOTE) counts.parity ^= 1;
      else if (byte == BACKSLASH) escaped = at + 1;
      else if (counts.parity) counts.odd += byte == OPEN_BRACE ? 1 : -1;
      else counts.even += byte == OPEN_BRACE ? 1 : -1;
    }
  }
  counts.isEscaping = i32(escaped == end);
}
