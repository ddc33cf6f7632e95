// Decimal digits in UTF-8.
const [MINUS, POINT, ZERO] = [0x2d, 0x2e, 0x30];

/** NaN unless there are some digits and nothing else. */
export function readDigits(bytes: Uint8Array, start: number, end: number): number {
  let value = start < end ? 0 : NaN;
  for (let at = start; at < end; at++) {
    const digit = bytes[at] - ZERO;
    if (digit >>> 0 > 9) return NaN;
    value = value * 10 + digit;
  }
  return value;
}

/** Fills `bytes[start .. end)` with the last digits of an int that is not negative. */
export function writeDigits(value: number, bytes: Uint8Array, start: number, end: number): void {
  let rest = value | 0;
  for (let at = end - 1; at >= start; at--) {
    const next = (rest / 10) | 0;
    bytes[at] = ZERO + rest - next * 10;
    rest = next;
  }
}

/** Writes a safe integer with a point before its last `scale` digits, and returns the end. */
export function writeScaled(unscaled: number, scale: number, bytes: Uint8Array): number {
  const size = Math.abs(unscaled);
  const start = unscaled < 0 ? 1 : 0;
  let count = 1;
  for (let power = 10; power <= size; power *= 10) count++;
  const end = start + Math.max(count, scale + 1);
  const high = Math.floor(size / 1e9);
  const split = Math.max(start, end - 9);
  bytes[0] = MINUS;
  writeDigits(high, bytes, start, split);
  writeDigits(size - high * 1e9, bytes, split, end);
  if (scale === 0) return end;
  for (let at = end; at > end - scale; at--) bytes[at] = bytes[at - 1];
  bytes[end - scale] = POINT;
  return end + 1;
}
