import { internalError } from '../errors.js';
import type { Call, Expression } from '../plan/expression.js';
import { roleOf } from './registry.js';
import type { CallSite } from './signature.js';

/** A call of an aggregate or window function that has a kernel of its own. */
export function aggregateCall(name: string, args: readonly Expression[], site: CallSite): Call {
  const call = site.call(name, ...args);
  if (call.kind === 'call' && roleOf(call) !== 'scalar') return call;
  throw internalError(`${name} is not a plain aggregate or window function.`);
}
