import type { Expression } from '../plan/expression.js';
import type { Long } from '../types/value.js';
import type { CallSite } from './signature.js';

export interface SeedOptions {
  readonly seed: Long;
}

/** The `options` of a random function. Without a seed, one is drawn now, so that a retried task repeats its rows. */
export const seedOptions = (given: Expression | undefined, site: CallSite): SeedOptions => ({
  seed: given ? ((site.constant(given, 'the seed') as Long | null) ?? 0) : Math.floor(Math.random() * 2 ** 53),
});
