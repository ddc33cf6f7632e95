import { join } from 'node:path';
import { nodesOf } from '#planner/analysis/bind-names';
import { locate, PartwiseError, unsupported } from '#planner/errors';
import { type FoundTable, tableName } from '#planner/plan/found-tables';
import type { FileOptions, FileReference } from '#planner/plan/source';
import type { UnresolvedPlan } from '#planner/plan/unresolved-plan';
import { parseSettings, type Settings } from '#planner/settings';
import { parseQuery } from '#planner/sql/parse';
import {
  columnOf,
  type EntryName,
  type RelationEntry,
  referenceOf,
  type StoredSql,
  type TableEntry,
  Warehouse,
} from '#worker/entry/warehouse';
import type { LocalReader, Query } from '../../backend/backend.js';
import type { Catalog } from '../catalog.js';

const keyOf = ({ database, name }: EntryName) => `${database}.${name}`;

/** The settings that decide what SQL means. Others may hold secrets, or suit only one machine. */
const STORED_SETTING = /^spark\.sql\.(ansi\.|legacy\.|session\.timeZone$|mapKeyDedupPolicy$|cteRecursion)/;

export function storedSql(sql: string, { database, ansi, timeZone, config }: Settings): StoredSql {
  const given = Object.entries(config).filter(([key]) => STORED_SETTING.test(key));
  const always = { 'spark.sql.ansi.enabled': String(ansi), 'spark.sql.session.timeZone': timeZone };
  return { sql, currentDatabase: database, settings: { ...Object.fromEntries(given), ...always } };
}

export const settingsOf = ({ settings, currentDatabase }: StoredSql) => parseSettings(settings, currentDatabase);

/** A session's view of its warehouse, or of the temporary one that it has in place of that. */
export class NamedTables {
  readonly warehouse: Warehouse;
  /** A plan stays the same object for as long as its entry stays the same, so that its rows can be cached. */
  private readonly plans = new Map<string, { readonly signature: string; found: FoundTable }>();
  private lastVersion = 0;

  constructor(
    private readonly catalog: Catalog,
    { folder, options: { warehouse, s3 } }: LocalReader,
  ) {
    this.warehouse = new Warehouse(warehouse ?? join(folder.path, 'tables'), warehouse !== undefined, { s3 });
  }

  /** Finds the query's tables and permanent views, and those that the views name in turn. */
  async lookUp({ plan, tables }: Query, signal: AbortSignal): Promise<void> {
    const unknownIn = (root: UnresolvedPlan) =>
      [...nodesOf(root)].flatMap((node) =>
        node.kind === 'table' && node.database !== undefined && !tables.byNode.has(node) ? [node] : [],
      );
    const pending = unknownIn(plan);
    if (pending.length === 0) return;
    const contents = await this.warehouse.read(signal);
    for (const node of pending) {
      try {
        const entry = contents.relation(tableName(node.name, String(node.database)));
        if (!entry) {
          const relations = contents.entries.filter(({ kind }) => kind !== 'function');
          tables.known = relations.map(({ database, name }) =>
            database === node.database ? [name] : [database, name],
          );
          continue;
        }
        const found = this.withOptions(this.found(entry), entry, node.options);
        tables.byNode.set(node, found);
        pending.push(...unknownIn(found.plan));
      } catch (error) {
        throw locate(error, node.origin);
      }
    }
  }

  /** `allowedFolders` confines a LOCATION, but the program has itself opened the warehouse. */
  referenceOf(entry: TableEntry): FileReference {
    const { catalog, warehouse } = this;
    const { allowedFolders } = catalog.options;
    const reference = referenceOf(entry, warehouse.placeOf(entry));
    if (allowedFolders && entry.folder !== undefined)
      catalog.withAccess(reference, { allowedFolders: [...allowedFolders, warehouse.root] });
    return reference;
  }

  found(entry: RelationEntry): FoundTable {
    // In a view too, `current_database()` is the session's.
    const signature = JSON.stringify([entry, entry.kind === 'view' && this.catalog.settings.database]);
    const known = this.plans.get(keyOf(entry));
    if (known?.signature === signature) return known.found;
    const { database, name } = entry;
    const found = { database, name, version: ++this.lastVersion, ...this.planOf(entry) };
    this.plans.set(keyOf(entry), { signature, found });
    return found;
  }

  /** Makes stale what has been cached of the table, or of every one. */
  refresh(name?: EntryName): void {
    for (const [key, known] of this.plans)
      if (!name || key === keyOf(name)) known.found = { ...known.found, version: ++this.lastVersion };
  }

  get knownPlans(): UnresolvedPlan[] {
    return [...this.plans.values()].map(({ found }) => found.plan);
  }

  private planOf(entry: RelationEntry): Pick<FoundTable, 'plan' | 'view'> {
    if (entry.kind === 'table') return { plan: { kind: 'files', reference: this.referenceOf(entry) } };
    const { catalog } = this;
    const settings = settingsOf(entry);
    const bound = catalog.bindStored(parseQuery(entry.sql), settings) as Extract<UnresolvedPlan, { kind: 'closed' }>;
    const columns = entry.columns.map((column) => ({ ...columnOf(column), from: column.from }));
    const plan = { ...bound, settings: { ...settings, database: catalog.settings.database } };
    return { plan, view: { columns, schemaMode: entry.schemaMode } };
  }

  private withOptions(found: FoundTable, entry: RelationEntry, options: FileOptions | undefined): FoundTable {
    if (!options) return found;
    if (found.plan.kind !== 'files') throw unsupported('options or time travel on a view');
    const { reference } = found.plan;
    if (reference.declared && (options.versionasof ?? options.timestampasof) !== undefined) {
      const reason = `${keyOf(entry)} has no versions, since it is not a Delta table.`;
      throw new PartwiseError('UNSUPPORTED_FEATURE.TIME_TRAVEL', reason);
    }
    return { ...found, plan: this.catalog.withOptions(reference, { ...reference.options, ...options }) };
  }
}
