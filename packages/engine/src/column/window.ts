import type { UnresolvedBound, UnresolvedWindow } from '#planner/plan/unresolved-expression';
import type { Named, Typed, UsesOf } from './column-types.js';
import { columnOrName, operand, orderOf, type SortOrder, wrongArgument } from './expressions.js';

export type SortKey = string | Typed | SortOrder;
export type KeyUses<Key> = Key extends SortOrder<infer Uses> ? Uses : UsesOf<Named<Key>>;

/** The rows that a window function sees. Each method gives a new one. */
export class WindowSpec<out Uses extends string = string> {
  declare readonly uses?: Uses;

  /** @internal */
  constructor(/** @internal */ readonly window: UnresolvedWindow) {}

  partitionBy<const Keys extends readonly (string | Typed)[]>(...keys: Keys): WindowSpec<Uses | KeyUses<Keys[number]>> {
    return new WindowSpec({ ...this.window, partitionBy: keys.flat().map(columnOrName) });
  }

  orderBy<const Keys extends readonly SortKey[]>(...keys: Keys): WindowSpec<Uses | KeyUses<Keys[number]>> {
    return new WindowSpec({ ...this.window, orderBy: keys.flat().map(orderOf) });
  }

  /** From and to so many rows after the current one: -1 is the row before it. */
  rowsBetween(start: number, end: number): WindowSpec<Uses> {
    return new WindowSpec({ ...this.window, frame: { unit: 'rows', start: bound(start), end: bound(end) } });
  }

  /** The same, as differences from the current row's sort key. */
  rangeBetween(start: number, end: number): WindowSpec<Uses> {
    return new WindowSpec({ ...this.window, frame: { unit: 'range', start: bound(start), end: bound(end) } });
  }
}

/** The window of all rows, from which the others are made: `Window.partitionBy('region').orderBy('day')`. */
export const Window: WindowSpec<never> &
  Readonly<Record<'unboundedPreceding' | 'currentRow' | 'unboundedFollowing', number>> = /* @__PURE__ */ Object.assign(
  new WindowSpec<never>({ partitionBy: [], orderBy: [] }),
  {
    unboundedPreceding: Number.NEGATIVE_INFINITY,
    currentRow: 0,
    unboundedFollowing: Number.POSITIVE_INFINITY,
  },
);

function bound(offset: number): UnresolvedBound {
  if (typeof offset !== 'number' || Number.isNaN(offset)) throw wrongArgument("a number for a frame's end", offset);
  if (offset === 0) return { kind: 'currentRow' };
  if (!Number.isFinite(offset)) return { kind: offset < 0 ? 'unboundedPreceding' : 'unboundedFollowing' };
  return { kind: offset < 0 ? 'preceding' : 'following', offset: operand(Math.abs(offset)) };
}
