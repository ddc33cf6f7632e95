import { bindNames, memoryTables, nodesOf, type Parameters } from '#planner/analysis/bind-names';
import /* defer */ * as scripted from '#planner/analysis/bind-session-names';
import { unlessInvalid } from '#planner/analysis/expressions/resolve-expression';
import { type Origin, PartwiseError } from '#planner/errors';
import type { Signature } from '#planner/functions/signature';
import { findZone } from '#planner/literals/time/zone';
import type { SessionVariable } from '#planner/plan/scripting';
import type { FileOptions, FileReference, MemoryTable } from '#planner/plan/source';
import type { UnresolvedPlan } from '#planner/plan/unresolved-plan';
import { parseSettings, type Settings, WAREHOUSE_SETTING } from '#planner/settings';
import { parseName } from '#planner/sql/parse';
import type { Schema } from '#planner/types/data-type';
import { type FileAccess, formatInSql } from '#worker/entry/tables';
import type { Backend, JobControl, Query, Rows } from '../backend/backend.js';
import type { JobWarning } from '../backend/metrics.js';
import type { EngineOptions } from '../session-options.js';
import { tableFromRows } from './from-rows.js';
import type { NamedTables } from './tables/named-tables.js';

type RowsLater = (backend: Backend, control: JobControl) => Promise<readonly unknown[]>;

export type Bind = (plan: UnresolvedPlan) => UnresolvedPlan;

/** What a verb may ask about its input before it has a plan. */
export interface Look {
  schema(plan: UnresolvedPlan): Promise<Schema>;
  rows(plan: UnresolvedPlan): Promise<Rows>;
}

/** Gives a node with one `child`. */
export type PlanLater = (look: Look) => Promise<UnresolvedPlan>;

/** The names that a session knows: its views, tables, variables, settings and functions. */
export class Catalog {
  /** By lower-case name. */
  readonly views = new Map<string, UnresolvedPlan>();
  readonly variables = new Map<string, SessionVariable>();
  readonly functions = new Map<string, scripted.TemporaryFunction>();
  /** Replaced, never changed, so that a running query keeps the functions that it began with. */
  userFunctions: ReadonlyMap<string, Signature> = new Map();
  settings: Settings;
  /** The SQL that a plan came from, for reports. */
  readonly sqlTexts = new WeakMap<UnresolvedPlan, string>();
  /** For the files that `allowedFolders` does not simply apply to. */
  private readonly accesses = new WeakMap<FileReference, FileAccess>();
  /** From the first statement that needs them. */
  namedTables: NamedTables | undefined;
  /** Whether there has ever been a variable or a temporary function, which a view may still name. */
  private isScripted = false;
  private pending: WeakMap<MemoryTable, RowsLater> | undefined;
  private pendingPlans: WeakMap<UnresolvedPlan, PlanLater> | undefined;
  private warnings: WeakMap<MemoryTable, readonly JobWarning[]> | undefined;

  /** `initialConfig` is what RESET goes back to. */
  constructor(
    readonly initialConfig: Readonly<Record<string, string>>,
    readonly options: EngineOptions,
  ) {
    this.settings = checkedSettings(initialConfig);
  }

  configure(config: Readonly<Record<string, string>>): void {
    if (config[WAREHOUSE_SETTING] !== this.initialConfig[WAREHOUSE_SETTING])
      throw new PartwiseError('CANNOT_MODIFY_STATIC_CONFIG', `${WAREHOUSE_SETTING} is set when a session is made.`);
    const { database, uses } = this.settings;
    this.settings = { ...checkedSettings(config), database, uses };
  }

  bind(plan: UnresolvedPlan, parameters?: Parameters): UnresolvedPlan {
    const { views, variables, functions, settings } = this;
    const bindViews = (part: UnresolvedPlan, own: Settings, values?: Parameters) =>
      bindNames(part, { views, parameters: values, settings: own, formatOf: formatInSql });
    const bound = bindViews(plan, settings, parameters);
    this.isScripted ||= variables.size + functions.size > 0;
    return this.isScripted ? scripted.bindSessionNames(bound, { variables, functions, bindViews }) : bound;
  }

  /** For a statement's own queries. */
  lookWith(backend: Backend, control: JobControl, around?: Query): Look {
    const over = async (plan: UnresolvedPlan) => {
      const query = around ? { ...around, plan, template: undefined } : this.queryOf(plan);
      await this.complete(query, backend, control);
      return query;
    };
    return {
      schema: async (plan) => backend.schema(await over(plan), control),
      rows: async (plan) => backend.collect(await over(plan), () => {}, control),
    };
  }

  /** Binds SQL from the warehouse, which sees nothing that is temporary. */
  bindStored(plan: UnresolvedPlan, settings: Settings): UnresolvedPlan {
    return bindNames(plan, { views: new Map(), settings, formatOf: formatInSql });
  }

  /** A program may have given a view any name at all. */
  namePartsOf(name: string): string[] {
    return this.views.has(name.toLowerCase()) ? [name] : (unlessInvalid(() => parseName(name)) ?? [name]);
  }

  /** Whether a name that is no temporary view's may be found on this machine. */
  get hasTables(): boolean {
    const { remote, warehouse } = this.options;
    return remote === undefined && (warehouse !== undefined || this.namedTables !== undefined);
  }

  checkMayWrite(origin?: Origin): void {
    if (this.options.allowWrites) return;
    const reason = 'SQL may not write in this session. With allowedFolders, that needs the option allowWrites.';
    throw new PartwiseError('INSUFFICIENT_PERMISSIONS', reason, { origin });
  }

  async openTables({ local }: Backend): Promise<NamedTables> {
    const { NamedTables } = await import('./tables/named-tables.js');
    this.namedTables ??= new NamedTables(this, local);
    return this.namedTables;
  }

  queryOf(plan: UnresolvedPlan): Query {
    const settings = plan.kind === 'closed' ? plan.settings : this.settings;
    return {
      plan,
      settings,
      userFunctions: this.userFunctions,
      tables: { byNode: new Map(), functions: new Map() },
      accessTo: this.accessTo,
    };
  }

  /** Files that the program itself names, and not SQL text, which are therefore not confined. */
  ownFiles(reference: FileReference): UnresolvedPlan {
    return this.withAccess(reference, {});
  }

  withAccess(reference: FileReference, access: FileAccess): UnresolvedPlan {
    this.accesses.set(reference, access);
    return { kind: 'files', reference };
  }

  /** The same files with other options, and no more confined than they were. */
  withOptions(reference: FileReference, options: FileOptions): UnresolvedPlan {
    return this.withAccess({ ...reference, options }, this.accessTo(reference));
  }

  private readonly accessTo = (reference?: FileReference): FileAccess =>
    reference ? (this.accesses.get(reference) ?? { allowedFolders: this.options.allowedFolders }) : {};

  /** A table whose rows are worked out when an action first needs them, since that may read files. */
  tableLater(schema: Schema, rows: RowsLater): UnresolvedPlan {
    const table: MemoryTable = { kind: 'memory', schema, chunks: [] };
    this.pending ??= new WeakMap();
    this.pending.set(table, rows);
    return { kind: 'memory', table };
  }

  /** A plan over `child` that depends on its columns or its rows, and so is made when an action first needs it. */
  planLater(child: UnresolvedPlan, build: PlanLater): UnresolvedPlan {
    const node: UnresolvedPlan = { kind: 'alias', child };
    this.pendingPlans ??= new WeakMap();
    this.pendingPlans.set(node, build);
    return node;
  }

  /** Makes a node that others already refer to the same as `plan`. */
  overwrite(node: UnresolvedPlan, plan: UnresolvedPlan): void {
    for (const key of Object.keys(node)) Reflect.deleteProperty(node, key);
    Object.assign(node, plan);
    const text = this.sqlTexts.get(plan);
    if (text !== undefined) this.sqlTexts.set(node, text);
  }

  /** Every job that reads the table will report these. */
  warnOf(table: MemoryTable, warnings: readonly JobWarning[]): void {
    this.warnings ??= new WeakMap();
    this.warnings.set(table, warnings);
  }

  /** Does what was left until the query is about to run. */
  async complete(query: Query, backend: Backend, control: JobControl): Promise<void> {
    await this.fillIn(query, backend, control);
    if (this.hasTables) await (await this.openTables(backend)).lookUp(query, control.signal);
  }

  /** Fills in, in place, the tables and plans that were left for later. */
  private async fillIn(query: Query, backend: Backend, control: JobControl): Promise<void> {
    const { pending, pendingPlans, warnings } = this;
    for (const table of pending || warnings ? memoryTables(query.plan) : []) {
      for (const warning of warnings?.get(table) ?? []) control.recorder.warn(warning);
      const rows = await pending?.get(table)?.(backend, control);
      if (rows) Object.assign(table, tableFromRows(rows, table.schema, query.settings.timeZone));
      pending?.delete(table);
    }
    if (!pendingPlans) return;
    const look = this.lookWith(backend, control, query);
    for (const node of [...nodesOf(query.plan)].reverse()) {
      const built = await pendingPlans.get(node)?.(look);
      // Of two jobs that got here at once, the first decides for both.
      if (built && pendingPlans.delete(node)) Object.assign(node, built);
    }
  }
}

function checkedSettings(config: Readonly<Record<string, string>>): Settings {
  const settings = parseSettings(config);
  if (settings.timeZone === 'UTC' || findZone(settings.timeZone)) return settings;
  const reason = `The value '${settings.timeZone}' of spark.sql.session.timeZone is not a time zone.`;
  throw new PartwiseError('INVALID_CONF_VALUE.TIME_ZONE', reason);
}
