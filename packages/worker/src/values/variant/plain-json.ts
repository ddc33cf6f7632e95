// The fast way from JSON to a variant, through the loops that read files. They decline whatever is unusual.
import { hasArena } from '../../memory/arena.js';
import { HeapBuffer } from '../../memory/heap-buffer.js';
import { textModule } from '../../wasm/text-module.js';
import type { VariantBuilder } from './builder.js';

const MAX_BYTES = 2 ** 20;

const scratch = new HeapBuffer();

/** Whether the builder now holds the finished variant. */
export function parsePlainJson(builder: VariantBuilder, source: Uint8Array, start: number, end: number): boolean {
  const size = end - start;
  if (size > MAX_BYTES || !hasArena()) return false;
  const { bytes, variantRoom, writeVariant, variantEnd } = textModule();
  const room = variantRoom(size);
  if (!scratch.tryReserve(size + 1 + room)) return false;
  // The loops stop only at a zero byte, which a column has none of between its rows.
  const text = scratch.address;
  const target = text + size + 1;
  bytes.set(source.subarray(start, end), text);
  bytes[text + size] = 0;
  const stop = writeVariant(text, target, room);
  if (stop === 0 || bytes[stop] > 0x20) return false;
  builder.reset().append(bytes, target, variantEnd());
  return true;
}
