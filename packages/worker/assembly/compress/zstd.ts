// Zstandard frames (RFC 8878), at about the strength of the reference library's level 1.
import { closeStream, highestBit, lowBits, putBits } from './bits';
import { bitsBefore, buildTable, clearCounts, countSymbol, firstState, nextState, TABLE_BYTES } from './fse';
import { writeLiterals } from './huffman';
import { BLOCK_BYTES, beginMatching, CODEC_SPACE, copyLiterals, findMatches, MATCH_BYTES, MATCHES, Match } from './matches';

const MAGIC: u32 = 0xfd2fb528;
/** A content size of four bytes, and a window of 128 KB. */
const DESCRIPTORS: u16 = 0x3880;
const BLOCK_HEADER_BYTES: usize = 3;
const COMPRESSED_BLOCK: usize = 4;
const ALL_TABLES_DESCRIBED: u8 = 0b10101000;

const LITERAL_LENGTHS: usize = CODEC_SPACE;
const OFFSETS: usize = LITERAL_LENGTHS + TABLE_BYTES;
const MATCH_LENGTHS: usize = OFFSETS + TABLE_BYTES;
const HUFFMAN_SPACE: usize = MATCH_LENGTHS + TABLE_BYTES;
const LITERALS: usize = HUFFMAN_SPACE + 16384;

/** Takes a match's place: the three codes, and the bits that follow them. */
@unmanaged
class Sequence {
  extra: u64;
  extraCount: u8;
  literalCode: u8;
  matchCode: u8;
  offsetCode: u8;
}

export function compressZstd(input: usize, size: usize, out: usize, space: usize): usize {
  store<u32>(out, MAGIC);
  store<u16>(out, DESCRIPTORS, 4);
  store<u32>(out, size, 6);
  out += 10;
  beginMatching(size, 6, 8, space);
  let start = input;
  do {
    const end = min(start + BLOCK_BYTES, input + size);
    const body = out + BLOCK_HEADER_BYTES;
    let bodySize = writeBlock(start, end, findMatches(input, start, end, space), body, space) - body;
    let kind = COMPRESSED_BLOCK;
    if (bodySize >= end - start) {
      kind = 0;
      bodySize = end - start;
      memory.copy(body, start, bodySize);
    }
    const header = <usize>(end == input + size) | kind | (bodySize << 3);
    store<u16>(out, header);
    store<u8>(out, header >> 16, 2);
    out = body + bodySize;
    start = end;
  } while (start < input + size);
  return out;
}

/** Both give `code << 8 | how many of the length's low bits follow it`. */
@inline
function literalCode(length: u32): u32 {
  if (length < 16) return length << 8;
  if (length >= 64) return ((highestBit(length) + 19) << 8) | highestBit(length);
  if (length < 32) return length < 24 ? ((8 + (length >> 1)) << 8) | 1 : ((14 + (length >> 2)) << 8) | 2;
  return length < 48 ? ((18 + (length >> 3)) << 8) | 3 : (24 << 8) | 4;
}

@inline
function matchCode(length: u32): u32 {
  if (length < 32) return length << 8;
  if (length >= 128) return ((highestBit(length) + 36) << 8) | highestBit(length);
  if (length < 48) return length < 40 ? ((16 + (length >> 1)) << 8) | 1 : ((26 + (length >> 2)) << 8) | 2;
  if (length < 64) return ((32 + (length >> 3)) << 8) | 3;
  return length < 96 ? ((36 + (length >> 4)) << 8) | 4 : (42 << 8) | 5;
}

function writeBlock(anchor: usize, end: usize, last: usize, out: usize, space: usize): usize {
  for (let table = LITERAL_LENGTHS; table <= MATCH_LENGTHS; table += TABLE_BYTES) clearCounts(space + table);
  let literals = space + LITERALS;
  let previousDistance: u32 = 0;
  for (let list = space + MATCHES; list < last; list += MATCH_BYTES) {
    const match = changetype<Match>(list);
    const literalLength = <u32>(match.start - anchor);
    const matchLength = match.length - 3;
    const repeats = <bool>(<u32>(match.distance == previousDistance) & <u32>(literalLength != 0));
    const offset = select<u32>(1, match.distance + 3, repeats);
    literals = copyLiterals(literals, anchor, literalLength);
    anchor = match.start + match.length;
    previousDistance = match.distance;

    const ofLiterals = literalCode(literalLength);
    const ofMatch = matchCode(matchLength);
    const ofOffset = highestBit(offset);
    const sequence = changetype<Sequence>(list);
    const upper = (lowBits(offset, ofOffset) << (ofMatch & 255)) | lowBits(matchLength, ofMatch & 255);
    sequence.extra = (upper << (ofLiterals & 255)) | lowBits(literalLength, ofLiterals & 255);
    sequence.extraCount = <u8>(ofLiterals + ofMatch + ofOffset);
    sequence.literalCode = <u8>(ofLiterals >> 8);
    sequence.matchCode = <u8>(ofMatch >> 8);
    sequence.offsetCode = <u8>ofOffset;
    countSymbol(space + LITERAL_LENGTHS, ofLiterals >> 8);
    countSymbol(space + MATCH_LENGTHS, ofMatch >> 8);
    countSymbol(space + OFFSETS, ofOffset);
  }
  literals = copyLiterals(literals, anchor, end - anchor);
  out = writeLiterals(space + LITERALS, literals - space - LITERALS, out, space + HUFFMAN_SPACE);
  return writeSequences(last, out, space);
}

function writeCount(count: u32, out: usize): usize {
  if (count >= 0x7f00) {
    store<u32>(out, 255 | ((count - 0x7f00) << 8));
    return out + 3;
  }
  if (count >= 128) store<u8>(out++, 128 + (count >> 8));
  store<u8>(out, count);
  return out + 1;
}

function writeSequences(last: usize, out: usize, space: usize): usize {
  const count = <u32>((last - space - MATCHES) / MATCH_BYTES);
  out = writeCount(count, out);
  if (count == 0) return out;
  store<u8>(out++, ALL_TABLES_DESCRIBED);
  const log: u32 = count < 512 ? 6 : 8;
  for (let table = LITERAL_LENGTHS; table <= MATCH_LENGTHS; table += TABLE_BYTES)
    out = buildTable(space + table, count, log, out);

  // The reader starts from the end, so the last sequence comes first.
  let sequence = changetype<Sequence>(last - MATCH_BYTES);
  let literalState = firstState(space + LITERAL_LENGTHS, sequence.literalCode);
  let matchState = firstState(space + MATCH_LENGTHS, sequence.matchCode);
  let offsetState = firstState(space + OFFSETS, sequence.offsetCode);
  store<u8>(out, 0);
  let position = putBits(out, 0, sequence.extra, sequence.extraCount);
  for (let list = last - 2 * MATCH_BYTES; list >= space + MATCHES; list -= MATCH_BYTES) {
    sequence = changetype<Sequence>(list);
    const literalBits = bitsBefore(space + LITERAL_LENGTHS, literalState, sequence.literalCode);
    const matchBits = bitsBefore(space + MATCH_LENGTHS, matchState, sequence.matchCode);
    const offsetBits = bitsBefore(space + OFFSETS, offsetState, sequence.offsetCode);
    const upper = (lowBits(literalState, literalBits) << matchBits) | lowBits(matchState, matchBits);
    position = putBits(out, position, (upper << offsetBits) | lowBits(offsetState, offsetBits), literalBits + matchBits + offsetBits);
    position = putBits(out, position, sequence.extra, sequence.extraCount);
    literalState = nextState(space + LITERAL_LENGTHS, literalState >> literalBits, sequence.literalCode);
    matchState = nextState(space + MATCH_LENGTHS, matchState >> matchBits, sequence.matchCode);
    offsetState = nextState(space + OFFSETS, offsetState >> offsetBits, sequence.offsetCode);
  }
  position = putBits(out, position, lowBits(matchState, log), log);
  position = putBits(out, position, lowBits(offsetState, log), log);
  return closeStream(out, putBits(out, position, lowBits(literalState, log), log));
}
