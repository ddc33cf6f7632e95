import type { Expression, Operation } from '../plan/expression.js';
import { type DataType, sameType } from '../types/data-type.js';

export type CastContext = Pick<Operation, 'mode' | 'timeZone' | 'origin'>;

/** Builds a cast, or returns the expression itself when it already has the type. */
export function resolveCast(child: Expression, type: DataType, { mode, timeZone, origin }: CastContext): Expression {
  if (sameType(child.type, type)) return child;
  if (child.kind === 'literal' && child.value === null) return { ...child, type };
  return { kind: 'cast', child, type, nullable: child.nullable || mode !== 'ansi', mode, timeZone, origin };
}
