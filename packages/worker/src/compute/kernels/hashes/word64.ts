/** A 64-bit register that changes in place, since BigInt arithmetic would allocate at every step. */
export class Word64 {
  constructor(
    public high = 0,
    public low = 0,
  ) {
    this.high |= 0;
    this.low |= 0;
  }

  set(high: number, low: number): this {
    this.high = high | 0;
    this.low = low | 0;
    return this;
  }

  copy({ high, low }: Word64): this {
    return this.set(high, low);
  }

  add({ high, low }: Word64): this {
    const sum = (this.low + low) | 0;
    return this.set(this.high + high + (sum >>> 0 < low >>> 0 ? 1 : 0), sum);
  }

  multiply({ high, low }: Word64): this {
    const product = Math.imul(this.low, low);
    // The double is off by at most 2^11, which rounding to a multiple of 2^32 removes.
    const carry = Math.floor(((this.low >>> 0) * (low >>> 0) - (product >>> 0)) / 2 ** 32 + 0.5);
    return this.set(carry + Math.imul(this.low, high) + Math.imul(this.high, low), product);
  }

  xor({ high, low }: Word64): this {
    return this.set(this.high ^ high, this.low ^ low);
  }

  /** To the left, by 1 to 31 bits. */
  rotate(count: number): this {
    const { high, low } = this;
    return this.set((high << count) | (low >>> (32 - count)), (low << count) | (high >>> (32 - count)));
  }

  /** `x ^= x >>> count` */
  foldDown(count: number): this {
    const { high, low } = this;
    if (count >= 32) return this.set(high, low ^ (high >>> (count - 32)));
    return this.set(high ^ (high >>> count), low ^ ((low >>> count) | (high << (32 - count))));
  }
}
