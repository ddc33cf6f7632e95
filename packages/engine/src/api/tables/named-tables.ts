import { join } from 'node:path';
import { bindFunction, nodesOf } from '#planner/analysis/bind-names';
import { locate, PartwiseError, unsupported } from '#planner/errors';
import { type FoundTable, tableName } from '#planner/plan/found-tables';
import type { SqlFunction } from '#planner/plan/scripting';
import type { FileOptions, FileReference } from '#planner/plan/source';
import type { ClosedPlan, UnresolvedPlan } from '#planner/plan/unresolved-plan';
import { CATALOG_NAME, parseSettings, type Settings } from '#planner/settings';
import { parseQuery, parseStatement } from '#planner/sql/parse';
import {
  columnOf,
  type EntryName,
  type FunctionEntry,
  type RelationEntry,
  referenceOf,
  type StoredSql,
  type TableEntry,
  Warehouse,
} from '#worker/entry/warehouse';
import type { LocalReader, Query } from '../../backend/backend.js';
import type { Catalog } from '../catalog.js';
import { trialOf } from '../scripting/check-function.js';

const keyOf = ({ database, name }: EntryName) => `${database}.${name}`;

/** The settings that decide what SQL means. Others may hold secrets, or suit only one machine. */
const STORED_SETTING =
  /^spark\.sql\.(ansi|legacy|variant|decimalOperations|chunkBase64String|mapKeyDedup|cteRecursion)/;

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

  /** Finds the query's tables, permanent views and functions, and those that these name in turn. */
  async lookUp({ plan, tables }: Query, signal: AbortSignal): Promise<void> {
    const pending: Extract<UnresolvedPlan, { kind: 'table' }>[] = [];
    const called = new Set<string>();
    const search = (root: UnresolvedPlan) => {
      for (const node of nodesOf(root, undefined, undefined, called))
        if (node.kind === 'table' && node.database !== undefined && !tables.byNode.has(node)) pending.push(node);
    };
    search(plan);
    if (pending.length + called.size === 0) return;
    const contents = await this.warehouse.read(signal);
    const findFunctions = () => {
      for (const key of called) {
        if (tables.functions.has(key)) continue;
        const [database, ...rest] = key.split('.');
        const entry = contents.function({ database, name: rest.join('.') });
        const routine = entry && this.functionOf(entry);
        tables.functions.set(key, routine);
        if (routine) search(trialOf(routine, routine));
      }
    };
    findFunctions();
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
        search(found.plan);
        findFunctions();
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

  functionOf(entry: FunctionEntry): SqlFunction {
    const statement = parseStatement(entry.sql);
    if (statement.kind !== 'createFunction')
      throw new PartwiseError(
        'CORRUPTED_CATALOG_FUNCTION',
        `The warehouse has no CREATE FUNCTION for ${keyOf(entry)}.`,
      );
    const definition = { ...statement.definition, name: [CATALOG_NAME, entry.database, entry.name] };
    return bindFunction(definition, (plan) => this.bindStored(plan, entry));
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
    const plan = this.bindStored(parseQuery(entry.sql), entry);
    const columns = entry.columns.map((column) => ({ ...columnOf(column), from: column.from }));
    return { plan, view: { columns, schemaMode: entry.schemaMode } };
  }

  private bindStored(plan: UnresolvedPlan, stored: StoredSql): ClosedPlan {
    const settings = settingsOf(stored);
    const bound = this.catalog.bindStored(plan, settings) as ClosedPlan;
    return { ...bound, settings: { ...settings, database: this.catalog.settings.database } };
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
