import type { Join } from '#planner/plan/unresolved-plan';
import { advance, aliased, atMost, type Block, isAtMost, needsPipe, piped } from './block.js';
import { clause, words } from './print-expression.js';
import { printNames } from './print-literal.js';
import type { PrinterOver } from './print-select.js';

const JOINS = {
  inner: 'JOIN',
  cross: 'CROSS JOIN',
  left: 'LEFT JOIN',
  right: 'RIGHT JOIN',
  full: 'FULL JOIN',
  semi: 'LEFT SEMI JOIN',
  anti: 'LEFT ANTI JOIN',
};

export function printJoin(node: Join, sides: readonly [Block, Block], over: PrinterOver, newName: () => string): Block {
  /** A side whose columns `df.col(name)` refers to needs a name that no other table has. */
  const named = (side: Block, taken: readonly string[]) => {
    if (side.lineages.size === 0 || side.qualifiers.length > 1) return side;
    const [own] = side.qualifiers;
    if (own === undefined || taken.includes(own)) return aliased(side, newName());
    return side.stage === 'aliased' && [...side.lineages.values()].every(({ qualifier }) => qualifier)
      ? side
      : aliased(side, own);
  };
  const first = named(sides[0], []);
  const left = needsPipe(first, 'joined') ? first : atMost(first, 'joined');
  const right = atMost(named(sides[1], left.qualifiers), 'joined');

  const lineages = new Map(left.lineages);
  for (const [plan, lineage] of right.lineages) {
    const rival = lineages.get(plan)?.distance ?? Infinity;
    if (lineage.distance <= rival)
      lineages.set(plan, lineage.distance === rival ? { ...lineage, distance: NaN } : lineage);
  }
  const both = { ...left, qualifiers: [...left.qualifiers, ...right.qualifiers], lineages };
  const { type, using, on, lateral } = node;
  const text = words(
    using === 'natural' && 'NATURAL',
    JOINS[type],
    lateral && 'LATERAL',
    right.stage === 'joined' ? `(${right.sql})` : right.sql,
    clause('ON', on && over(both).print(on)),
    typeof using === 'object' && using.length > 0 && `USING (${printNames(using)})`,
  );
  return isAtMost(left, 'joined') ? advance(both, 'joined', `${left.sql} ${text}`) : piped(both, text);
}
