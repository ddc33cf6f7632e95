import type { Call } from '#planner/plan/expression';
import type { BufferOwner } from '../../../memory/heap-buffer.js';
import type { Accumulator } from './accumulator.js';
import { DoublesCollector, fromDouble } from './doubles.js';

export function histogram(call: Call, owner: BufferOwner): Accumulator {
  const { bins } = call.options as { bins: number };
  const resultOf = ({ centres, heights }: Histogram) =>
    centres.map((centre, i) => [fromDouble(centre, call.args[0].type), heights[i]]);
  return new DoublesCollector(call, owner, {
    inMemory: (values) => resultOf(new Histogram(bins).add(values)),
    async inPasses(passes) {
      const whole = new Histogram(bins);
      for await (const values of passes()) whole.add(values);
      return resultOf(whole);
    },
  });
}

/** Ben-Haim and Tom-Tov's streaming histogram: whenever there is a bin too many, the two nearest merge. */
class Histogram {
  readonly centres: number[] = [];
  readonly heights: number[] = [];
  /** Spark breaks ties with `java.util.Random`, from this seed. */
  private seed = 31183n ^ 0x5deece66dn;

  constructor(private readonly bins: number) {}

  add(values: Float64Array): this {
    const { centres, heights } = this;
    for (const value of values) {
      let bin = 0;
      for (let end = centres.length; bin < end; ) {
        const middle = (bin + end) >> 1;
        if (centres[middle] < value) bin = middle + 1;
        else end = middle;
      }
      if (centres[bin] === value) heights[bin]++;
      else {
        centres.splice(bin, 0, value);
        heights.splice(bin, 0, 1);
        if (centres.length > this.bins) this.mergeNearest();
      }
    }
    return this;
  }

  private mergeNearest(): void {
    const { centres, heights } = this;
    let left = 0;
    for (let bin = 1, ties = 1; bin < centres.length - 1; bin++) {
      const [gap, least] = [centres[bin + 1] - centres[bin], centres[left + 1] - centres[left]];
      if (gap < least) ties = 1;
      if (gap < least || (gap === least && this.random() <= 1 / ++ties)) left = bin;
    }
    const height = heights[left] + heights[left + 1];
    const centre = centres[left] * (heights[left] / height) + (centres[left + 1] / height) * heights[left + 1];
    centres.splice(left, 2, centre);
    heights.splice(left, 2, height);
  }

  private random(): number {
    return (this.randomBits(26n) * 2 ** 27 + this.randomBits(27n)) / 2 ** 53;
  }

  private randomBits(bits: bigint): number {
    this.seed = BigInt.asUintN(48, this.seed * 0x5deece66dn + 11n);
    return Number(this.seed >> (48n - bits));
  }
}
