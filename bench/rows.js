// The benchmark's seeded rows.
export const USERS = 1_000_000;
const WORDS = ['sale', 'new', 'gift', 'bulk', 'rush', 'eco', 'promo', 'return'];

/** Uniform numbers in [0, 1), from a xorshift generator. */
function randomSource(seed) {
  let state = seed;
  return () => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return (state >>> 0) / 2 ** 32;
  };
}

const userName = (number) => `user${String(number).padStart(7, '0')}`;

export function* orders(count) {
  const random = randomSource(0x2545f491);
  const below = (limit) => Math.floor(random() * limit);
  const list = (longest, element) => Array.from({ length: below(longest + 1) }, element);
  const orNull = (share, make) => (random() < share ? null : make());
  for (let id = 0; id < count; id++) {
    yield {
      id,
      price: below(100_000) / 100,
      k: below(1000),
      name: `name${below(1000)}`,
      user: userName(below(USERS)),
      xs: list(16, () => below(1000)),
      ls: orNull(0.01, () => list(16, () => orNull(0.02, () => below(2 ** 20) * 2 ** 20 + below(2 ** 20)))),
      tags: list(4, () => WORDS[below(WORDS.length)]),
      items: list(6, () => ({ qty: 1 + below(10), price: below(10_000) / 100 })),
    };
  }
}

export function* users() {
  const random = randomSource(0x1b873593);
  for (let i = 0; i < USERS; i++) yield { user: userName(i), segment: Math.floor(random() * 10_000) };
}

/** Rows of long arrays, with about as many elements in all as `count` orders have in `xs`. */
export function* series(count) {
  const random = randomSource(0x68e31da4);
  for (let id = 0; id < count / 125; id++) {
    yield { id, xs: Array.from({ length: Math.floor(random() * 2000) }, () => Math.floor(random() * 1000)) };
  }
}
