import { PartwiseError } from '../errors.js';
import { CATALOG_NAME } from '../settings.js';
import type { Field } from '../types/data-type.js';
import type { NameParts, SchemaMode } from './catalog-command.js';
import type { SqlFunction } from './scripting.js';
import type { UnresolvedPlan } from './unresolved-plan.js';

/** What the name of a table or a permanent view stands for. */
export interface FoundTable {
  readonly database: string;
  readonly name: string;
  readonly plan: UnresolvedPlan;
  /** Changes when the session changes or refreshes the table. */
  readonly version: number;
  /** What a view shows of its query. A column is found by the name `from`, or without one by its position. */
  readonly view?: {
    readonly columns: readonly (Field & { readonly from?: string })[];
    readonly schemaMode: SchemaMode;
  };
}

/** What one action has looked up for its `table` nodes, and for its calls of permanent functions. */
export interface FoundTables {
  readonly byNode: Map<UnresolvedPlan, FoundTable>;
  /** By `database.name`, also those that do not exist. */
  readonly functions: Map<string, SqlFunction | undefined>;
  /** The names to suggest for one that is not found. */
  known?: readonly NameParts[];
}

const isCatalog = (name: string) => name.toLowerCase() === CATALOG_NAME;

/** In lower case. */
export function databaseName(parts: NameParts): string {
  const [name, ...rest] = parts.length > 1 && isCatalog(parts[0]) ? parts.slice(1) : parts;
  if (rest.length === 0) return name.toLowerCase();
  const reason = `${parts.join('.')} is not a database's name, which has one part after an optional ${CATALOG_NAME}.`;
  throw new PartwiseError('REQUIRES_SINGLE_PART_NAMESPACE', reason);
}

/** In lower case. */
export function tableName(parts: NameParts, current: string): { database: string; name: string } {
  const before = parts.slice(0, -1);
  const isCurrent = before.length === 0 || (before.length === 1 && isCatalog(before[0]));
  return { database: isCurrent ? current : databaseName(before), name: parts[before.length].toLowerCase() };
}
