import type { Expression } from '../plan/expression.js';
import { lambdaOf } from './match-parameters.js';
import type { CallSite } from './signature.js';

/** Whether it only reads a value, which costs nothing and cannot raise. */
export const isFree = (expression: Expression): boolean =>
  expression.kind === 'field' ? isFree(expression.child) : expression.kind !== 'call' && expression.kind !== 'cast';

/** For a lowering that uses an argument more than once: `body` gets a stand-in for it, and it is evaluated once. */
export const share = (value: Expression, site: CallSite, body: (shared: Expression) => Expression): Expression =>
  isFree(value) ? body(value) : site.call('let', value, lambdaOf(1, body));
