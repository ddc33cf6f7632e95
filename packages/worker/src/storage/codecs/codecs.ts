import { PartwiseError } from '#planner/errors';
import { inHeap } from '../../memory/arena.js';
import { allocateMemory } from '../../memory/wasm-memory.js';
import { corrupt } from '../stores/file-errors.js';
import { type Expander, expanderOver, heapExpander, type Span } from './expander.js';
import { expandHadoopLz4, expandLz4Block, expandLz4Frame } from './lz4.js';
import { expandZstd } from './zstd.js';

/** Says whether the input is well formed and fills the output exactly. */
type Expand = (expander: Expander, input: Span, output: Span) => boolean;

const CODECS = {
  snappy: ({ loops, state }, input, output) => loops.expandSnappy(state, ...input, ...output) !== 0,
  lz4Block: expandLz4Block,
  lz4Frame: expandLz4Frame,
  // Parquet's first LZ4 codec was loosely specified, and writers took it in three ways.
  anyLz4: (...args) => expandHadoopLz4(...args) || expandLz4Frame(...args) || expandLz4Block(...args),
  zstd: expandZstd,
} satisfies Record<string, Expand>;

export type Codec = keyof typeof CODECS;

/** What one Arrow buffer or one Parquet page may expand to. */
export const MAX_DECOMPRESSED_BYTES = 2 ** 30;
/** What the loops may touch around each buffer. */
const SPARE_BYTES = 256;

export function checkExpandedSize(size: number): void {
  if (size < 0) throw corrupt('a compressed block has a negative size');
  if (size > MAX_DECOMPRESSED_BYTES) {
    throw new PartwiseError(
      'EXCEED_LIMIT_LENGTH',
      `A compressed block claims to hold ${size} bytes, and the limit is 1 GB. Write the file in smaller batches.`,
    );
  }
}

const spanOf = ({ byteOffset, length }: Uint8Array): Span => [byteOffset, byteOffset + length];

/** Fills `target` exactly. Nothing is copied if both are in the arena, where the bytes after `target` must be spare. */
export function decompress(codec: Codec, compressed: Uint8Array, target: Uint8Array): void {
  if (target.length === 0) return;
  const isSound =
    inHeap(compressed) && inHeap(target)
      ? CODECS[codec](heapExpander(), spanOf(compressed), spanOf(target))
      : expandApart(CODECS[codec], compressed, target);
  if (!isSound) throw corrupt('a compressed block is damaged, or does not expand to its stated size');
}

/** What is too large for the arena goes through a memory of its own, which the system gets back afterwards. */
function expandApart(expand: Expand, compressed: Uint8Array, target: Uint8Array): boolean {
  const input = heapExpander().loops.ZSTD_STATE_BYTES.value + SPARE_BYTES;
  const output = input + compressed.length + SPARE_BYTES;
  const expander = expanderOver(allocateMemory(output + target.length + SPARE_BYTES), 0);
  expander.bytes.set(compressed, input);
  const isSound = expand(expander, [input, input + compressed.length], [output, output + target.length]);
  expander.bytes.copy(target, 0, output);
  return isSound;
}
