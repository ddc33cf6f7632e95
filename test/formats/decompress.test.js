import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { HeapBuffer } from '#worker/memory/heap-buffer';
import { decompress } from '#worker/storage/codecs/codecs';
import { expandZstdStream } from '#worker/storage/codecs/zstd';
import { randomIntegers } from './fixtures.js';
import { SAMPLES } from './zstd-samples.js';

const frameOf = (name) => readFileSync(new URL(`zstd/${name}.zst`, import.meta.url));
const [input, output] = [new HeapBuffer(), new HeapBuffer()];
/** Beyond the spare bytes that loops may overwrite. */
const FENCE = { gap: 256, bytes: Buffer.alloc(1024, 0xa5) };

function inArena(frame, size, codec = 'zstd') {
  input.reserve(frame.length).set(frame);
  const room = output.reserve(size + FENCE.gap + FENCE.bytes.length);
  room.set(FENCE.bytes, size + FENCE.gap);
  try {
    decompress(codec, input.bytes(frame.length), room.subarray(0, size));
    return Buffer.from(room.subarray(0, size));
  } finally {
    expect(FENCE.bytes.equals(room.subarray(size + FENCE.gap))).toBe(true);
  }
}

async function streamed(bytes, step) {
  const chunks = Array.from({ length: Math.ceil(bytes.length / step) }, (_, i) =>
    bytes.subarray(i * step, (i + 1) * step),
  );
  const parts = [];
  for await (const part of expandZstdStream(chunks)) parts.push(Buffer.from(part));
  return Buffer.concat(parts);
}

describe.each(Object.entries(SAMPLES))('%s', (name, { content, flags }) => {
  const frame = frameOf(name);

  test('expands in the arena, outside it, and as a stream', async () => {
    const outside = Buffer.alloc(content.length);
    decompress('zstd', frame, outside);
    const results = [inArena(frame, content.length), outside, await streamed(frame, 1), await streamed(frame, 5000)];
    expect(results.map((result) => result.equals(content))).toEqual([true, true, true, true]);
  });

  test('is refused when it is cut short', async () => {
    for (const size of [1, 5, frame.length >> 1, frame.length - 1])
      await expect(streamed(frame.subarray(0, size), 100)).rejects.toMatchObject({ code: 'FAILED_READ_FILE.CORRUPT' });
  });

  test('is refused when bytes change, unless it is still right or has no checksum', () => {
    const random = randomIntegers(frame.length);
    for (let round = 0; round < (content.length > 100_000 ? 30 : 1000); round++) {
      const changed = Buffer.from(frame);
      for (let left = 1 + random(3); left > 0; left--) changed[5 + random(1 + random(frame.length - 5))] = random(256);
      let outcome;
      try {
        outcome = inArena(changed, content.length).equals(content) || flags.includes('--no-check');
      } catch (error) {
        outcome = error.code;
      }
      expect([true, 'FAILED_READ_FILE.CORRUPT']).toContain(outcome);
    }
  });
});

test('frames may follow one another, with skippable ones between', async () => {
  const skippable = Buffer.from([0x53, 0x2a, 0x4d, 0x18, 2, 0, 0, 0, 9, 9]);
  const frames = Buffer.concat(Object.keys(SAMPLES).flatMap((name) => [frameOf(name), skippable]));
  const content = Buffer.concat(Object.values(SAMPLES).map((sample) => sample.content));
  expect((await streamed(frames, 777)).equals(content)).toBe(true);
  expect(inArena(frames, content.length).equals(content)).toBe(true);
});

test('a frame must fill its target exactly', () => {
  for (const extra of [-1, 1])
    expect(() => inArena(frameOf('prose'), SAMPLES.prose.content.length + extra)).toThrow(/damaged|stated size/);
});

test('a stream whose window is too large is refused', async () => {
  const frame = frameOf('beyond-window');
  frame[5] = 20 << 3;
  await expect(streamed(frame, 100)).rejects.toThrow('needs a window of 1073741824 bytes');
});

/** Snappy elements of every kind, with sizes and distances around those at which the loop changes its way. */
function snappySample(random) {
  const [elements, content] = [[], []];
  const sizeUpTo = (most) => 1 + random(random(4) === 0 ? most : Math.min(most, 18));
  const bytesOf = (value, count) => Array.from({ length: count }, (_, i) => (value >> (8 * i)) & 255);
  for (let left = 1 + random(600); left > 0; left--) {
    const kind = content.length === 0 ? 0 : random(random(9) === 0 ? 4 : 3);
    if (kind === 0) {
      const literal = Array.from({ length: sizeUpTo(random(9) === 0 ? 700 : 60) }, () => random(256));
      const rest = literal.length - 1;
      elements.push(...(rest < 60 ? [rest << 2] : [61 << 2, ...bytesOf(rest, 2)]), ...literal);
      content.push(...literal);
      continue;
    }
    const size = kind === 1 ? 4 + random(8) : sizeUpTo(64);
    const distance = 1 + random(Math.min(content.length, random(3) === 0 ? 20 : 2047));
    if (kind === 1) elements.push(((distance >> 8) << 5) | ((size - 4) << 2) | 1, distance & 255);
    else elements.push(((size - 1) << 2) | kind, ...bytesOf(distance, 2 * kind - 2));
    for (let i = 0; i < size; i++) content.push(content[content.length - distance]);
  }
  const size = [(content.length & 127) | 128, ((content.length >> 7) & 127) | 128, content.length >> 14];
  return { block: Buffer.from([...size, ...elements]), content: Buffer.from(content) };
}

test('Snappy expands any elements, and stays in its target when they are damaged', () => {
  const random = randomIntegers(11);
  for (let round = 0; round < 400; round++) {
    const { block, content } = snappySample(random);
    expect(inArena(block, content.length, 'snappy').equals(content)).toBe(true);
    expect(() => inArena(block.subarray(0, -1), content.length, 'snappy')).toThrow('damaged');
    expect(() => inArena(block, content.length + 1, 'snappy')).toThrow('damaged');
    block[3 + random(block.length - 3)] = random(256);
    try {
      inArena(block, content.length, 'snappy');
    } catch (error) {
      expect(error.code).toBe('FAILED_READ_FILE.CORRUPT');
    }
  }
});
