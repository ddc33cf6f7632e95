import type { Attribute } from '../../plan/expression.js';
import type { LogicalPlan } from '../../plan/logical-plan.js';
import type { UnresolvedExpression } from '../../plan/unresolved-expression.js';
import { planFingerprint } from './plan-fingerprint.js';

export type UnresolvedSubquery = Extract<UnresolvedExpression, { query: unknown }>;

/** The options of a subquery's marker, whose parts are the values of the parameters, then those that IN tests. */
export class Subquery {
  #fingerprint: string | undefined;

  constructor(
    readonly kind: UnresolvedSubquery['kind'],
    readonly plan: LogicalPlan,
    readonly parameters: readonly Attribute[],
    /** In a SQL function, which may be called where no subquery may be written. */
    readonly isInlined: boolean,
  ) {}

  /** What a fingerprint sees: a subquery that is written twice is one grouping key, and runs once. */
  toJSON() {
    this.#fingerprint ??= this.kind + planFingerprint(this.plan, this.parameters);
    return this.#fingerprint;
  }
}
