// A CHAR column is filled up with spaces when it is read, and so is what it is compared with.
import type { Argument, CallSite } from '../functions/signature.js';
import { appendColumns, define } from '../plan/build-plan.js';
import { type Expression, literal } from '../plan/expression.js';
import { isConstant } from '../plan/walk-expression.js';
import { INT } from '../types/data-type.js';
import { namedColumn, type Relation } from './relation.js';

const COMPARISONS = new Set(['=', '<=>', '<', '<=', '>', '>=', 'between', 'in']);

function charLength(value: Argument): number | undefined {
  const digits = value.kind === 'column' && /^char\((\d+)\)$/.exec(value.declaredType ?? '')?.[1];
  return digits ? Number(digits) : undefined;
}

/** Other writers may not have padded the values. */
export function withPaddedChars(scan: Relation, site: CallSite): Relation {
  const definitions = scan.columns.map(({ name, attribute }) => {
    const length = charLength(attribute);
    if (length === undefined) return undefined;
    const width = site.call('greatest', site.call('length', attribute), literal(length, INT));
    return { ...define(name, attribute), expression: site.call('rpad', attribute, width) };
  });
  return {
    plan: appendColumns(
      scan.plan,
      definitions.filter((each) => each !== undefined),
    ),
    columns: scan.columns.map((column, i) => (definitions[i] ? namedColumn(definitions[i].attribute) : column)),
  };
}

/** The arguments of a call, made equally long if it compares CHAR columns with each other or with constants. */
export function padComparison(name: string, args: readonly Argument[], site: CallSite): readonly Argument[] {
  if (!COMPARISONS.has(name) || !args.some((each) => charLength(each) !== undefined)) return args;
  const lengths = args.map((each) => {
    if (each.kind === 'unboundLambda' || !isConstant(each)) return charLength(each);
    if (each.type.kind === 'void') return 0;
    return each.type.kind === 'string' ? [...String(site.evaluate(each) ?? '')].length : undefined;
  });
  if (!lengths.every((length) => length !== undefined)) return args;
  const longest = lengths.reduce((a, b) => Math.max(a, b));
  const padded = (each: Expression) => site.call('rpad', each, literal(longest, INT));
  return args.map((each, i) => (lengths[i] < longest ? padded(each as Expression) : each));
}
