import { internalError } from '../errors.js';
import type { Call } from '../plan/expression.js';
import { aggregateFunctions } from './aggregate/basic.js';
import { lambdaFunctions } from './collections/lambda.js';
import { comparisonFunctions } from './comparison.js';
import { conditionalFunctions } from './conditional.js';
import /* defer */ * as all from './families.js';
import { logicFunctions } from './logic.js';
import { arithmeticFunctions } from './math/arithmetic.js';
import type { NamesOf, Signature } from './signature.js';

export interface NamedSignature {
  readonly name: string;
  readonly signature: Signature;
}

export type Families = typeof all.families;
type Registered = NamedSignature & { readonly family: keyof Families };
type Index = Map<string, Registered>;

/** Every function that needs a kernel of this role. */
export type FunctionName<Role> = { [Heading in keyof Families]: NamesOf<Families[Heading], Role> }[keyof Families];

/** The families that nearly every query uses. The others load when a name is not among these. */
const EVERYDAY = {
  Aggregates: aggregateFunctions,
  Arithmetic: arithmeticFunctions,
  Comparison: comparisonFunctions,
  Conditionals: conditionalFunctions,
  Lambdas: lambdaFunctions,
  Logic: logicFunctions,
} satisfies Partial<Families>;

let everyday: Index | undefined;
let complete: Index | undefined;

function indexOf(families: Partial<Families>): Index {
  const index: Index = new Map();
  for (const family of Object.keys(families) as (keyof Families)[]) {
    for (const [name, signature] of Object.entries<Signature>(families[family] ?? {})) {
      for (const spelling of [name, ...(signature.aliases ?? [])]) {
        if (index.has(spelling)) throw internalError(`The function ${spelling} is declared twice.`);
        index.set(spelling, { name, family, signature });
      }
    }
  }
  return index;
}

function completeIndex(): Index {
  complete ??= indexOf(all.families);
  return complete;
}

function byName(name: string): Registered | undefined {
  everyday ??= indexOf(EVERYDAY);
  return everyday.get(name) ?? completeIndex().get(name);
}

/** The function that a query means by this lower-case name or alias. */
export function findFunction(name: string): NamedSignature | undefined {
  const found = byName(name);
  return found?.signature.doc === undefined ? undefined : found;
}

/** The functions that analysis handles itself, and that the registry therefore lacks. */
const ANALYSED_FUNCTIONS = new Set(['grouping', 'grouping_id', 'window', 'session_window', 'window_time', 'range']);

export const isBuiltIn = (name: string) => ANALYSED_FUNCTIONS.has(name) || findFunction(name) !== undefined;

/** A function that the planner itself names, internal ones included. */
export function registeredFunction(name: string): Registered {
  const found = byName(name);
  if (!found) throw internalError(`There is no function ${name}.`);
  return found;
}

/** Every name and alias that queries can use. */
export const functionNames = () => [...completeIndex().keys()].filter(findFunction);

export function roleOf(call: Call): 'scalar' | 'aggregate' | 'window' {
  const role = byName(call.name)?.signature.role;
  return role === 'aggregate' || role === 'window' ? role : 'scalar';
}
