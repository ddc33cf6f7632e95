import { internalError } from '../errors.js';
import type { Call } from '../plan/expression.js';
import { families } from './families.js';
import type { NamesOf, Signature } from './signature.js';

export interface NamedSignature {
  readonly name: string;
  readonly signature: Signature;
}

type Families = typeof families;

/** Every function that needs a kernel of this role. */
export type FunctionName<Role> = { [Heading in keyof Families]: NamesOf<Families[Heading], Role> }[keyof Families];

let index: Map<string, NamedSignature> | undefined;

function byName(): Map<string, NamedSignature> {
  if (index) return index;
  index = new Map();
  for (const family of Object.values(families)) {
    for (const [name, signature] of Object.entries<Signature>(family)) {
      for (const spelling of [name, ...(signature.aliases ?? [])]) {
        if (index.has(spelling)) throw internalError(`The function ${spelling} is declared twice.`);
        index.set(spelling, { name, signature });
      }
    }
  }
  return index;
}

/** The function that a query means by this lower-case name or alias. */
export function findFunction(name: string): NamedSignature | undefined {
  const found = byName().get(name);
  return found?.signature.doc === undefined ? undefined : found;
}

/** A function that the planner itself names, internal ones included. */
export function registeredFunction(name: string): NamedSignature {
  const found = byName().get(name);
  if (!found) throw internalError(`There is no function ${name}.`);
  return found;
}

/** Every name and alias that queries can use. */
export const functionNames = () => [...byName().keys()].filter(findFunction);

export function roleOf(call: Call): 'scalar' | 'aggregate' | 'window' {
  const role = byName().get(call.name)?.signature.role;
  return role === 'aggregate' || role === 'window' ? role : 'scalar';
}
