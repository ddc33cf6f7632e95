import type { stringSearchFunctions } from '#planner/functions/strings/string-search';
import { bytesEqual } from '../../../columns/utf8.js';
import { bytewise, type KernelsOf } from '../../emit/kernel.js';
import { zeroIndex } from '../collections/element-access.js';
import { building, type Range, type ResultBuffer, slicing } from '../span-results.js';
import { countCharacters, findBytes, matchesAt, skipCharacters } from './code-points.js';
import { editDistance } from './edit-distance.js';
import { Translation } from './translation.js';

type Bytes = Uint8Array;

const COMMA = 0x2c;

const contains = (bytes: Bytes, start: number, end: number, part: Bytes, from: number, to: number) =>
  findBytes(bytes, start, end, part, from, to) >= 0;

const startsWith = (bytes: Bytes, start: number, end: number, part: Bytes, from: number, to: number) =>
  to - from <= end - start && matchesAt(bytes, start, part, from, to);

const endsWith = (bytes: Bytes, start: number, end: number, part: Bytes, from: number, to: number) =>
  to - from <= end - start && matchesAt(bytes, end - (to - from), part, from, to);

function locate(part: Bytes, from: number, to: number, bytes: Bytes, start: number, end: number, position: number) {
  if (position < 1) return 0;
  if (from === to) return 1;
  const found = findBytes(bytes, skipCharacters(bytes, start, end, position - 1), end, part, from, to);
  return found < 0 ? 0 : countCharacters(bytes, start, found) + 1;
}

function findInSet(item: Bytes, from: number, to: number, list: Bytes, start: number, end: number): number {
  for (let at = start, first = start, position = 1; at <= end; at++) {
    if (at < end && list[at] !== COMMA) continue;
    if (bytesEqual(item, from, to, list, first, at)) return position;
    first = at + 1;
    position++;
  }
  return 0;
}

function replace(
  out: ResultBuffer,
  bytes: Bytes,
  start: number,
  end: number,
  part: Bytes,
  from: number,
  to: number,
  replacement: Bytes,
  first: number,
  last: number,
): void {
  while (from < to) {
    const found = findBytes(bytes, start, end, part, from, to);
    if (found < 0) break;
    out.append(bytes, start, found);
    out.append(replacement, first, last);
    start = found + to - from;
  }
  out.append(bytes, start, end);
}

/** Occurrences may overlap here, as they do in Spark. */
function substringIndex(
  range: Range,
  bytes: Bytes,
  start: number,
  end: number,
  part: Bytes,
  from: number,
  to: number,
  count: number,
): void {
  range.start = start;
  range.end = count === 0 || from === to ? start : end;
  if (from === to) return;
  const last = end - (to - from);
  for (let at = start; count > 0 && at <= last; at++) {
    if (matchesAt(bytes, at, part, from, to) && --count === 0) range.end = at;
  }
  for (let at = last; count < 0 && at >= start; at--) {
    if (matchesAt(bytes, at, part, from, to) && ++count === 0) range.start = at + to - from;
  }
}

const nextDelimiter = (bytes: Bytes, start: number, end: number, part: Bytes, from: number, to: number) =>
  from === to ? -1 : findBytes(bytes, start, end, part, from, to);

function splitPart(
  range: Range,
  bytes: Bytes,
  start: number,
  end: number,
  part: Bytes,
  from: number,
  to: number,
  position: number,
): void {
  if (position === 0) throw zeroIndex();
  let toSkip = position - 1;
  if (position < 0) {
    toSkip = position + 1;
    for (let at = start; ; at += to - from, toSkip++) {
      at = nextDelimiter(bytes, at, end, part, from, to);
      if (at < 0) break;
    }
  }
  let stop = nextDelimiter(bytes, start, end, part, from, to);
  for (; toSkip > 0 && stop >= 0; toSkip--) {
    start = stop + to - from;
    stop = nextDelimiter(bytes, start, end, part, from, to);
  }
  range.start = start;
  range.end = toSkip !== 0 ? start : stop < 0 ? end : stop;
}

export const stringSearchKernels: KernelsOf<typeof stringSearchFunctions> = {
  contains: bytewise(() => contains),
  startswith: bytewise(() => startsWith),
  endswith: bytewise(() => endsWith),
  locate: bytewise(() => locate),
  find_in_set: bytewise(() => findInSet),
  replace: building(() => replace),
  translate: building(() => new Translation().apply),
  substring_index: slicing(() => substringIndex),
  split_part: slicing(() => splitPart),
  levenshtein: bytewise(() => editDistance),
};
