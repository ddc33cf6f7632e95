import type { LikeSegment } from '#planner/literals/like-pattern';
import { encodeUtf8 } from '../../../columns/utf8.js';
import { previousCharacter, widthOfCharacter } from './code-points.js';

const ANY_CHARACTER = -1;

const encodeSegment = (segment: LikeSegment) =>
  Int16Array.from(segment.flatMap((part) => (part === null ? [ANY_CHARACTER] : [...encodeUtf8(part)])));

/** Where the segment ends if it starts at `at`, or -1. */
function matchForward(segment: Int16Array, bytes: Uint8Array, at: number, end: number): number {
  for (let i = 0; i < segment.length; i++) {
    if (at >= end) return -1;
    if (segment[i] === ANY_CHARACTER) at += widthOfCharacter(bytes[at]);
    else if (segment[i] !== bytes[at++]) return -1;
  }
  return Math.min(at, end);
}

/** Where the segment starts if it ends at `at`, or -1. */
function matchBackward(segment: Int16Array, bytes: Uint8Array, start: number, at: number): number {
  for (let i = segment.length - 1; i >= 0; i--) {
    if (at <= start) return -1;
    if (segment[i] === ANY_CHARACTER) at = previousCharacter(bytes, start, at);
    else if (segment[i] !== bytes[--at]) return -1;
  }
  return at;
}

/** Where the first occurrence of a segment that is not empty ends, or -1. */
function search(segment: Int16Array, bytes: Uint8Array, start: number, end: number): number {
  const lead = segment[0];
  for (let at = start, last = end - segment.length; at <= last; at++) {
    if (lead === ANY_CHARACTER ? (bytes[at] & 0xc0) === 0x80 : bytes[at] !== lead) continue;
    const after = matchForward(segment, bytes, at, end);
    if (after >= 0) return after;
  }
  return -1;
}

export type LikeMatcher = (bytes: Uint8Array, start: number, end: number) => boolean;

/** The outer segments are pinned to the ends. Taking each inner one as early as possible never needs undoing. */
export function likeMatcher(segments: readonly LikeSegment[]): LikeMatcher {
  const [head, ...rest] = segments.map(encodeSegment);
  const tail = rest.pop();
  if (!tail) return (bytes, start, end) => matchForward(head, bytes, start, end) === end;
  const inner = rest.filter((segment) => segment.length > 0);
  return (bytes, start, end) => {
    let at = matchForward(head, bytes, start, end);
    const limit = at < 0 ? -1 : matchBackward(tail, bytes, at, end);
    if (limit < 0) return false;
    for (let i = 0; i < inner.length && at >= 0; i++) at = search(inner[i], bytes, at, limit);
    return at >= 0;
  };
}
