import type { SeedOptions } from '#planner/functions/seed';
import type { Call } from '#planner/plan/expression';
import type { Emitter } from '../../emit/emitter.js';

const WORDS = 624;
const MIDDLE = 397;

/** MT19937 with a 64-bit seed, as Spark's `shuffle` and `uuid` use it. */
class MersenneTwister {
  private readonly state = new Int32Array(WORDS);
  private position = WORDS;

  constructor(seed: bigint) {
    const { state } = this;
    const key = [seed >> 32n, seed].map((half) => Number(BigInt.asIntN(32, half)));
    const mixed = (i: number, factor: number) => Math.imul(state[i - 1] ^ (state[i - 1] >>> 30), factor);
    state[0] = 19650218;
    for (let i = 1; i < WORDS; i++) state[i] = mixed(i, 1812433253) + i;
    for (let step = 0, i = 1; step < 2 * WORDS - 1; step++) {
      if (step < WORDS) state[i] = (state[i] ^ mixed(i, 1664525)) + key[step % 2] + (step % 2);
      else state[i] = (state[i] ^ mixed(i, 1566083941)) - i;
      if (++i === WORDS) [state[0], i] = [state[WORDS - 1], 1];
    }
    state[0] = 0x80000000;
  }

  /** 32 random bits, unsigned. */
  next(): number {
    if (this.position === WORDS) this.twist();
    let y = this.state[this.position++];
    y ^= y >>> 11;
    y ^= (y << 7) & 0x9d2c5680;
    y ^= (y << 15) & 0xefc60000;
    return (y ^ (y >>> 18)) >>> 0;
  }

  /** A uniform integer from 0 up to, but not including, `bound`. */
  below(bound: number): number {
    if ((bound & -bound) === bound) return Math.floor(((this.next() >>> 1) * bound) / 2 ** 31);
    for (;;) {
      const bits = this.next() >>> 1;
      if (bits - (bits % bound) + bound <= 2 ** 31) return bits % bound;
    }
  }

  private twist(): void {
    const { state } = this;
    for (let i = 0; i < WORDS; i++) {
      const y = (state[i] & 0x80000000) | (state[(i + 1) % WORDS] & 0x7fffffff);
      state[i] = state[(i + MIDDLE) % WORDS] ^ (y >>> 1) ^ (y & 1 ? 0x9908b0df : 0);
    }
    this.position = 0;
  }
}

/** The generator of one call in one partition. A task that runs again draws the same numbers. */
export const seededTwister = ({ options }: Call, g: Emitter) =>
  new MersenneTwister(BigInt((options as SeedOptions).seed) + BigInt(g.scope.partition));
