import { LOWER } from './bytes';
import { readDate, readTimestamp } from './datetimes';
import { readDecimal, readFloating, readInteger } from './numbers';
import { Kind, Sink } from './sink';

// Words as little-endian integers.
export const NULL: u32 = 0x6c6c756e;
export const NONE: u32 = 0x656e6f4e;
export const TRUE: u32 = 0x65757274;
export const FALS: u32 = 0x736c6166;

@inline
function readBoolean(start: usize, target: usize): usize {
  const word = load<u32>(start) | 0x20202020;
  store<u8>(target, u8(word == TRUE));
  if (word == TRUE) return start + 4;
  return word == FALS && (load<u8>(start, 4) | LOWER) == 0x65 ? start + 5 : 0;
}

/** Appends the fixed-width value whose text is at `start`, and returns the address after the text. */
@inline
export function appendScalar(sink: Sink, start: usize): usize {
  sink.reserveRow();
  const target = sink.slot();
  const kind = sink.kind;
  sink.length++;
  if (kind == Kind.Integer) return readInteger(start, target, sink.width);
  if (kind == Kind.Floating) return readFloating(start, target, sink.mark, sink.width);
  if (kind == Kind.Boolean) return readBoolean(start, target);
  if (kind == Kind.Decimal) return readDecimal(start, target, sink.mark, sink.precision, sink.scale);
  if (kind == Kind.Date) return readDate(start, target);
  return readTimestamp(start, target, sink.flags);
}
