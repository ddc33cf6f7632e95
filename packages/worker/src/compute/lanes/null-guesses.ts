import type { Column } from '../../columns/column.js';
import type { Frame, Source } from './frame.js';
import { giveUp } from './lanes.js';

const MET_NULLS = Symbol('a column has NULLs after all');

/**
 * Loops are first compiled as if no column had NULLs, which folds most of their bit logic away. One that meets a NULL is
 * compiled again, for good, with that column's validity.
 */
export class NullGuesses {
  /** Columns are known by the order in which compiling asks about them, which the answers do not change. */
  private readonly nullable = new Set<number>();
  private asked = 0;

  /** A check to run before a loop that ignores the column's validity; undefined if the loop must read it. */
  guardFor(column: Source<Column>): ((frame: Frame) => void) | undefined {
    const number = this.asked++;
    if (this.nullable.has(number)) return undefined;
    return (frame) => {
      if (frame.get(column).validity === null) return;
      this.nullable.add(number);
      throw MET_NULLS;
    };
  }

  /** Compiles now, and again whenever a guess proves wrong. */
  adaptive(compile: () => Source<Column>): Source<Column> {
    let column = compile();
    return (frame) => {
      for (;;) {
        try {
          return column(frame);
        } catch (error) {
          if (error !== MET_NULLS) throw error;
        }
        this.asked = 0;
        // The longer code may be more than SIMD takes on, in which case this throws and is not tried again.
        column = giveUp;
        column = compile();
      }
    };
  }
}
