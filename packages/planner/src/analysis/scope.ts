import type { Origin } from '../errors.js';
import type { Variable } from '../plan/expression.js';
import type { UnresolvedWindow } from '../plan/unresolved-expression.js';
import { quoteParts } from '../suggest-names.js';
import { analysisError, type Environment } from './environment.js';
import { metadataColumns } from './file-metadata.js';
import { type NamedColumn, type Relation, reached, sameName } from './relation.js';

/** Columns among which a name must be unique. */
export interface Tier {
  readonly columns: readonly NamedColumn[];
  readonly qualifiedOnly?: boolean;
  /** These are the earlier items of the same SELECT. The array grows as its items are resolved. */
  readonly lateral?: boolean;
}

/** What the names in an expression can mean. */
export interface Scope {
  readonly environment: Environment;
  /** The first tier that knows a name decides. */
  readonly tiers: readonly Tier[];
  /** What `*` expands to. */
  readonly input: Relation;
  /** Takes the place of `tiers` in the arguments of an aggregate function. */
  readonly aggregatedTiers?: readonly Tier[];
  /** The parameters of the enclosing lambdas, the innermost last. */
  readonly variables: readonly Variable[];
  readonly windows?: ReadonlyMap<string, UnresolvedWindow>;
  readonly inSelect?: boolean;
  readonly inAggregate?: boolean;
  /** In a clause that sees both the select list and its input. */
  readonly afterSelect?: boolean;
}

export interface Match {
  readonly column: NamedColumn;
  /** The rest of the name. */
  readonly fields: readonly string[];
}

export function tiersOf(relation: Relation): Tier[] {
  const { columns, hidden = [] } = relation;
  const others = [{ columns: hidden, qualifiedOnly: true }, { columns: metadataColumns(relation) }];
  return [{ columns }, ...others.filter((tier) => tier.columns.length > 0)];
}

/** The relation's tiers, then those of everything it was selected from. */
export function tiersBeneath(relation: Relation): Tier[] {
  const tiers: Tier[] = [];
  for (let each: Relation | undefined = relation; each; each = each.underlying) tiers.push(...tiersOf(each));
  return tiers;
}

export const scopeOf = (input: Relation, environment: Environment, tiers = tiersOf(input)): Scope => ({
  environment,
  input,
  tiers,
  variables: [],
});

export function findColumn(tiers: readonly Tier[], parts: readonly string[], origin?: Origin): Match | undefined {
  for (const tier of tiers) {
    const match = findInTier(tier, parts, origin);
    if (match) return match;
  }
  return undefined;
}

function findInTier({ columns, qualifiedOnly, lateral }: Tier, parts: readonly string[], origin?: Origin) {
  // The longest qualifier that fits is meant.
  let length = Math.min(parts.length - 1, MAX_QUALIFIER_PARTS);
  const qualified = () =>
    columnsNamed(columns, parts[length]).filter((each) => hasQualifier(each, parts.slice(0, length)));
  while (length > 0 && qualified().length === 0) length--;
  const found = length > 0 ? qualified() : qualifiedOnly ? [] : columnsNamed(columns, parts[0]);
  if (found.length === 0) return undefined;
  if (found.every(({ identity }) => identity === found[0].identity)) {
    return { column: reached(found[0]), fields: parts.slice(length + 1) };
  }
  const reason = `${quoteParts(parts)} could be any of ${found.map((each) => quoteParts(partsOf(each))).join(', ')}.`;
  throw analysisError(lateral ? 'AMBIGUOUS_LATERAL_COLUMN_ALIAS' : 'AMBIGUOUS_REFERENCE', reason, origin);
}

const MAX_QUALIFIER_PARTS = 3;

export function hasQualifier({ qualifier, namespace = [] }: NamedColumn, parts: readonly string[]): boolean {
  const own = qualifier === undefined ? [] : [...namespace, qualifier].slice(-parts.length);
  return own.length === parts.length && own.every((part, i) => sameName(part, parts[i]));
}

export const partsOf = ({ qualifier, name }: NamedColumn) => (qualifier === undefined ? [name] : [qualifier, name]);

const indexes = new WeakMap<readonly NamedColumn[], { size: number; readonly byName: Map<string, NamedColumn[]> }>();

/** Indexed, since a query may name each of thousands of columns. */
export function columnsNamed(columns: readonly NamedColumn[], name: string): readonly NamedColumn[] {
  const index = indexes.get(columns) ?? { size: 0, byName: new Map<string, NamedColumn[]>() };
  indexes.set(columns, index);
  for (; index.size < columns.length; index.size++) {
    const column = columns[index.size];
    const key = column.name.toLowerCase();
    if (!index.byName.get(key)?.push(column)) index.byName.set(key, [column]);
  }
  return index.byName.get(name.toLowerCase()) ?? [];
}
