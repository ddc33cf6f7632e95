import { isPlain } from './printable.js';

/** Measures printable text in terminal columns. */
export class Ruler {
  private measure: ((text: string) => number) | undefined;

  /** Call before measuring: the Unicode tables load only for text that needs them. */
  async prepare(texts: readonly string[]): Promise<this> {
    if (!this.measure && !texts.every(isPlain)) this.measure = (await import('string-width')).default;
    return this;
  }

  width(text: string): number {
    return this.measure?.(text) ?? text.length;
  }

  /** The text, or as many whole characters as fit before an ellipsis. */
  cut(text: string, width: number): string {
    if (this.width(text) <= width) return text;
    if (isPlain(text)) return `${text.slice(0, width - 1)}…`;
    let kept = '';
    for (const { segment } of new Intl.Segmenter().segment(text)) {
      if (this.width(kept + segment) >= width) break;
      kept += segment;
    }
    return `${kept}…`;
  }
}
