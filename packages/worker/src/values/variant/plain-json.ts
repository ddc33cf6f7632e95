// The fast way from JSON to a variant, through the loops that read files. They decline whatever is unusual.
import type { VariantKeys } from '#planner/types/data-type';
import { copyBytes } from '../../columns/utf8.js';
import { hasArena } from '../../memory/arena.js';
import { HeapBuffer } from '../../memory/heap-buffer.js';
import { textModule } from '../../wasm/text-module.js';
import type { VariantBuilder } from './builder.js';
import { encodeKeys } from './wanted-keys.js';

const MAX_BYTES = 2 ** 20;

const scratch = new HeapBuffer();

/** The parser says whether the builder now holds the finished variant. */
export function plainJsonParser(builder: VariantBuilder, wanted: VariantKeys | undefined) {
  if (!hasArena()) return () => false;
  const { bytes, variantRoom, writeVariant, variantEnd } = textModule();
  const keys = wanted ? encodeKeys(wanted) : new Uint8Array(0);
  return (source: Uint8Array, start: number, end: number): boolean => {
    const size = end - start;
    const room = variantRoom(size);
    if (size > MAX_BYTES || !scratch.tryReserve(keys.length + size + 1 + room)) return false;
    const text = scratch.address + keys.length;
    const target = text + size + 1;
    bytes.set(keys, scratch.address);
    // The loops stop only at a zero byte, which a column has none of between its rows.
    copyBytes(source, start, end, bytes, text);
    bytes[text + size] = 0;
    const stop = writeVariant(text, wanted ? scratch.address : 0, target, room);
    if (stop === 0 || bytes[stop] > 0x20) return false;
    builder.reset().append(bytes, target, variantEnd());
    return true;
  };
}
