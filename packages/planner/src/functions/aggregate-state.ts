import type { Call } from '../plan/expression.js';
import type { DataType } from '../types/data-type.js';
import { registeredFunction } from './registry.js';
import type { AggregateTraits } from './signature.js';

export function traitsOf(call: Call): AggregateTraits {
  const { signature } = registeredFunction(call.name);
  return signature.role === 'aggregate' ? signature : {};
}

/** The type of the column in which a partial aggregation hands on this call's state. */
export const stateTypeOf = (call: Call): DataType => traitsOf(call).state?.(call) ?? call.type;
