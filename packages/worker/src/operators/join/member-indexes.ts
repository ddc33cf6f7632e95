import { type Column, isValid } from '../../columns/column.js';
import type { Reservation } from '../../memory/task-memory.js';
import { JoinIndex } from './join-index.js';

/** Rows in which the same members are NULL. */
export interface NullPattern {
  /** For each member, whether it is NULL. */
  readonly nulls: readonly boolean[];
  readonly rows: Int32Array;
}

export function nullPatternsOf(members: readonly Column[]): NullPattern[] {
  const rows = new Int32Array(members[0].length);
  for (let row = 0; row < rows.length; row++) rows[row] = row;
  let patterns: NullPattern[] = [{ nulls: [], rows }];
  for (const member of members) patterns = patterns.flatMap((pattern) => splitByNull(pattern, member));
  return patterns;
}

function splitByNull({ nulls, rows }: NullPattern, member: Column): NullPattern[] {
  if (member.validity === null) return [{ nulls: [...nulls, false], rows }];
  return [false, true]
    .map((isNull) => ({ nulls: [...nulls, isNull], rows: rows.filter((row) => isValid(member, row) !== isNull) }))
    .filter((pattern) => pattern.rows.length > 0);
}

/**
 * The indexes of a null-aware IN. Two rows may be equal when they agree on the members that are NULL in neither, so
 * each pair of NULL patterns is a plain hash lookup on those members. An index is built when a probe first needs it.
 */
export class MemberIndexes {
  readonly patterns: readonly NullPattern[];
  private readonly indexes = new Map<string, JoinIndex>();

  constructor(
    private readonly keys: readonly Column[],
    private readonly members: readonly Column[],
    private readonly memory: Reservation,
  ) {
    this.patterns = nullPatternsOf(members);
  }

  /** The rows of one pattern, by the join's keys and then the `compared` members. */
  indexOf(pattern: number, compared: readonly number[]): JoinIndex {
    const name = `${pattern}:${compared}`;
    let index = this.indexes.get(name);
    if (!index) {
      const columns = [...this.keys, ...compared.map((member) => this.members[member])];
      index = new JoinIndex(
        columns.map(({ type }) => type),
        this.memory,
      );
      index.build({ length: this.members[0].length, columns }, this.patterns[pattern].rows);
      this.indexes.set(name, index);
    }
    return index;
  }
}
