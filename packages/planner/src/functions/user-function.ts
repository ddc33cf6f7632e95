import type { Call } from '../plan/expression.js';
import type { DataType } from '../types/data-type.js';
import { resolveCall } from './resolve-call.js';
import { lowered, type Signature, scalar } from './signature.js';

/** Where a worker finds a registered JavaScript function. It is the `options` of each call. */
export interface UserFunction {
  readonly name: string;
  /** A URL. */
  readonly module: string;
  readonly export: string;
}

/** Keeps a user's `sum` or `and` from being taken for the built-in one. */
const PREFIX = 'javascript:';

export const userFunctionOf = ({ name, options }: Call) =>
  name.startsWith(PREFIX) ? (options as UserFunction) : undefined;

export function userSignature(target: UserFunction, returns: DataType, deterministic: boolean): Signature {
  const parameters = { '...arguments': 'any' } as const;
  const signature = scalar({
    parameters,
    returns,
    nullable: true,
    volatile: !deterministic,
    unbounded: true,
    options: () => target,
  });
  return lowered({
    parameters,
    lower: (args, site) => resolveCall({ name: PREFIX + target.name, signature }, args, site),
  });
}
