/** Spark inserts values in sorted runs of this many, and compresses a summary of this many samples. */
const RUN_LENGTH = 50_000;
const COMPRESS_FROM = 10_000;

/** For each sample: its value, how many values it stands for, and how much higher its rank might be. */
const STRIDE = 3;

/** Greenwald and Khanna's summary of a stream's quantiles, with Spark's parameters, so that it picks Spark's values. */
export class QuantileSummary {
  private samples: Float64Array = new Float64Array(0);
  private count = 0;
  private run = new Float64Array(0);

  constructor(private readonly relativeError: number) {}

  add(values: Float64Array): void {
    for (let start = 0; start < values.length; ) {
      const piece = values.subarray(start, start + RUN_LENGTH - this.run.length);
      const run = new Float64Array(this.run.length + piece.length);
      run.set(this.run);
      run.set(piece, this.run.length);
      this.run = run;
      start += piece.length;
      if (run.length < RUN_LENGTH) return;
      this.insertRun();
      if (this.samples.length >= STRIDE * COMPRESS_FROM) this.compress();
    }
  }

  /** Returns the function from a percentage to its value. There must have been a value. */
  finish(): (percentage: number) => number {
    this.insertRun();
    this.compress();
    const { samples, relativeError, count } = this;
    const last = samples.length - STRIDE;
    let widest = 0;
    for (let at = 0; at <= last; at += STRIDE) widest = Math.max(widest, samples[at + 1] + samples[at + 2]);
    const tolerance = Math.floor(widest / 2);
    return (percentage) => {
      if (percentage <= relativeError) return samples[0];
      const rank = Math.ceil(percentage * count);
      for (let at = 0, leastRank = 0; at < last && percentage < 1 - relativeError; at += STRIDE) {
        leastRank += samples[at + 1];
        if (leastRank + samples[at + 2] - tolerance <= rank && rank <= leastRank + tolerance) return samples[at];
      }
      return samples[last];
    };
  }

  private insertRun(): void {
    const { samples } = this;
    const run = this.run.sort();
    const merged = new Float64Array(samples.length + STRIDE * run.length);
    let from = 0;
    let to = 0;
    for (let i = 0; i < run.length; i++) {
      while (from < samples.length && samples[from] <= run[i])
        for (let k = 0; k < STRIDE; k++) merged[to++] = samples[from++];
      this.count++;
      const isExtreme = to === 0 || (from === samples.length && i === run.length - 1);
      merged[to++] = run[i];
      merged[to++] = 1;
      merged[to++] = isExtreme ? 0 : Math.floor(2 * this.relativeError * this.count);
    }
    merged.set(samples.subarray(from), to);
    this.samples = merged;
    this.run = new Float64Array(0);
  }

  /** From the top down, folds each sample into the one above it while the error allows. The least always stays. */
  private compress(): void {
    const { samples } = this;
    const threshold = 2 * this.relativeError * this.count;
    let kept = samples.length - STRIDE;
    for (let at = kept - STRIDE; at >= 0; at -= STRIDE) {
      if (at > 0 && samples[at + 1] + samples[kept + 1] + samples[kept + 2] < threshold)
        samples[kept + 1] += samples[at + 1];
      else {
        kept -= STRIDE;
        for (let k = 0; k < STRIDE; k++) samples[kept + k] = samples[at + k];
      }
    }
    this.samples = samples.subarray(kept);
  }
}
