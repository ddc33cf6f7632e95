// Seeded choices, and the mutations that every target shares.

/** Choices that depend only on the seed and the case's number, so that one case can be run again alone. */
export function randomFor(seed, index) {
  let state = Math.imul(seed, 0x9e3779b1) ^ Math.imul(index + 1, 0x85ebca6b);
  const below = (limit) => {
    state = (state + 0x6d2b79f5) | 0;
    let bits = Math.imul(state ^ (state >>> 16), 0x21f0aaad);
    bits = Math.imul(bits ^ (bits >>> 15), 0x735a2d97);
    return Math.floor((((bits ^ (bits >>> 15)) >>> 0) / 2 ** 32) * limit);
  };
  return { below, pick: (items) => items[below(items.length)], oneIn: (times) => below(times) === 0 };
}

export const tokensOf = (text) =>
  text.match(/[rxX]?'(?:[^'\\]|\\.)*'|`[^`]*`|\d[\w.]*|\w+|\/\*\+|\*\/|->|=>|\|>|<=>|[<>!]=|<>|\|\||::|\S/gs) ?? [];

/** Drops, repeats, swaps or replaces a few items. New ones come from `donor`, which gives a list. */
export function mutateList(random, items, donor) {
  const at = random.below(items.length + 1);
  const length = 1 + random.below(random.pick([1, 1, 3, 12]));
  const stretch = (list) => list.slice(random.below(list.length)).slice(0, length);
  return random.pick([
    () => items.toSpliced(at, length),
    () => items.toSpliced(at, 0, ...stretch(items)),
    () => items.toSpliced(at, 0, ...items.slice(at, at + length)),
    () => items.toSpliced(at, 0, ...stretch(donor())),
    () => items.toSpliced(at, length, ...stretch(donor())),
    () => items.toSpliced(at, 1, ...stretch(donor()).slice(0, 1)),
  ])();
}

/** Cuts text into words and single other characters, and mutates those. */
export function mutateText(random, text, fragments) {
  let pieces = text.match(/\w+|\W/gsu) ?? [];
  for (let count = 1 + random.below(3); count > 0; count--) {
    pieces = mutateList(random, pieces, () => [random.pick(fragments)]);
  }
  return pieces.join('');
}

const EDGES = [0, 1, 2, 7, 8, 127, 128, 255, 256, 2 ** 15, 2 ** 16, 2 ** 24, 2 ** 30, 2 ** 31 - 1, -(2 ** 31), -1, -8];

/** Changes bytes from `start` to `end` and keeps the length, so that the offsets in a binary file still hold. */
export function mutateBytes(random, bytes, start = 0, end = bytes.length) {
  const changed = Buffer.from(bytes);
  const place = () => start + random.below(end - start);
  for (let count = random.pick([1, 1, 1, 2, 4]); count > 0; count--) {
    const at = place();
    const word = Math.min(at & ~3, bytes.length - 4);
    random.pick([
      () => changed.writeUInt8(changed[at] ^ (1 << random.below(8)), at),
      () => changed.writeUInt8((changed[at] + random.pick([1, 2, -1, -2])) & 255, at),
      () => changed.writeUInt8(random.below(random.pick([28, 256])), at),
      () => changed.writeInt32LE(random.pick(EDGES), word),
      () => changed.writeInt32LE((changed.readInt32LE(word) + random.pick([4, 8, -4, -8])) | 0, word),
      () => Buffer.from([0xfe, 0xff, 0xff, 0xff, 0x07].slice(random.below(4))).copy(changed, at),
      () => changed.set(bytes.subarray(place()).subarray(0, Math.min(1 + random.below(16), bytes.length - at)), at),
    ])();
  }
  return changed;
}
