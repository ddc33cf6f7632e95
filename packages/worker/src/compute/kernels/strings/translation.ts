import { bytesEqual } from '../../../columns/utf8.js';
import type { ResultBuffer } from '../span-results.js';
import { packCharacter, widthOfCharacter } from './code-points.js';

type Bytes = Uint8Array;

/** The table of one `translate` call, rebuilt only when its two lists of characters change. */
export class Translation {
  private sources: Bytes = new Uint8Array(0);
  private targets: Bytes = new Uint8Array(0);
  private ascii: (Bytes | undefined)[] = [];
  private readonly others = new Map<number, Bytes>();

  readonly apply = (
    out: ResultBuffer,
    bytes: Bytes,
    start: number,
    end: number,
    sources: Bytes,
    from: number,
    to: number,
    targets: Bytes,
    first: number,
    last: number,
  ): void => {
    const isKnown =
      bytesEqual(sources, from, to, this.sources, 0, this.sources.length) &&
      bytesEqual(targets, first, last, this.targets, 0, this.targets.length);
    if (!isKnown) this.build(new Uint8Array(sources.subarray(from, to)), new Uint8Array(targets.subarray(first, last)));
    let copied = start;
    for (let at = start; at < end; at += widthOfCharacter(bytes[at])) {
      const target = bytes[at] < 0x80 ? this.ascii[bytes[at]] : this.others.get(packCharacter(bytes, at, end));
      if (target === undefined) continue;
      out.append(bytes, copied, at);
      out.append(target, 0, target.length);
      copied = Math.min(at + widthOfCharacter(bytes[at]), end);
    }
    out.append(bytes, copied, end);
  };

  private build(sources: Bytes, targets: Bytes): void {
    this.sources = sources;
    this.targets = targets;
    this.ascii = new Array(0x80).fill(undefined);
    this.others.clear();
    for (let at = 0, next = 0; at < sources.length; at += widthOfCharacter(sources[at])) {
      const width = next < targets.length ? widthOfCharacter(targets[next]) : 0;
      // Spark marks a removal with NUL, so a NUL among the targets removes too.
      const target = targets.subarray(next, targets[next] === 0 ? next : next + width);
      const source = packCharacter(sources, at, sources.length);
      if (sources[at] < 0x80) this.ascii[source] ??= target;
      else if (!this.others.has(source)) this.others.set(source, target);
      next += width;
    }
  }
}
