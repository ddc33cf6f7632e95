// What the files in zstd/ hold. Each was made by the reference tool, as `zstd FLAGS < content > zstd/NAME.zst`.

function* numbers(seed, count, limit) {
  for (let state = seed, i = 0; i < count; i++) {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    yield Math.floor((state / 2 ** 32) * limit);
  }
}

const WORDS = 'the of a column page row nested value filter é scan dictionary , . \n'.split(' ');
const word = (choice, i) => (choice < 180 ? WORDS[choice % WORDS.length] : choice * i);
const prose = (count) => Buffer.from(Array.from(numbers(2, count, 200), word).join(' '));
const periods = () =>
  Buffer.concat(
    Array.from({ length: 40 }, (_, i) => Buffer.alloc(17 * i + 5, Buffer.from([...numbers(i, i + 1, 256)]))),
  );

export const SAMPLES = {
  empty: { flags: '-3', content: Buffer.alloc(0) },
  short: { flags: '-3 --stream-size=SIZE', content: prose(40) },
  noise: { flags: '-3 --stream-size=SIZE', content: Buffer.from([...numbers(3, 300, 256)]) },
  'few-bytes': { flags: '-1 --no-check', content: Buffer.from([...numbers(4, 2000, 7)]) },
  periods: { flags: '-3', content: periods() },
  prose: { flags: '-1', content: prose(2000) },
  'small-blocks': { flags: '-19 --zstd=wlog=10', content: prose(3000) },
  longs: { flags: '-9', content: Buffer.from(BigInt64Array.from(numbers(5, 1500, 900), BigInt).buffer) },
  'one-byte': { flags: '-3', content: Buffer.alloc(400_000, 7) },
  'beyond-window': { flags: '-5 --zstd=wlog=17', content: Buffer.alloc(3_000_001, prose(1000)) },
};
