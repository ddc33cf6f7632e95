import { bindNames, memoryTables } from '#planner/analysis/bind-names';
import { PartwiseError } from '#planner/errors';
import type { Signature } from '#planner/functions/signature';
import { findZone } from '#planner/literals/time/zone';
import type { FileReference, MemoryTable } from '#planner/plan/source';
import type { UnresolvedExpression } from '#planner/plan/unresolved-expression';
import type { UnresolvedPlan } from '#planner/plan/unresolved-plan';
import { parseSettings, type Settings } from '#planner/settings';
import type { Schema } from '#planner/types/data-type';
import { formatInSql } from '#worker/entry/tables';
import type { Backend, JobControl, Query } from '../backend/backend.js';
import { tableFromRows } from './from-rows.js';

type RowsLater = (backend: Backend, control: JobControl) => Promise<readonly unknown[]>;

/** The names that a session knows: its views, settings and JavaScript functions. */
export class Catalog {
  /** By lower-case name. */
  readonly views = new Map<string, UnresolvedPlan>();
  /** Replaced, never changed, so that a running query keeps the functions that it began with. */
  userFunctions: ReadonlyMap<string, Signature> = new Map();
  settings: Settings;
  /** The SQL that a plan came from, for reports. */
  readonly sqlTexts = new WeakMap<UnresolvedPlan, string>();
  private readonly unconfined = new WeakSet<FileReference>();
  private pending: WeakMap<MemoryTable, RowsLater> | undefined;

  /** `initialConfig` is what RESET goes back to. */
  constructor(
    readonly initialConfig: Readonly<Record<string, string>>,
    private readonly allowedFolders: readonly string[] | undefined,
  ) {
    this.settings = checkedSettings(initialConfig);
  }

  configure(config: Readonly<Record<string, string>>): void {
    this.settings = checkedSettings(config);
  }

  bind(plan: UnresolvedPlan, parameters?: ReadonlyMap<string | number, UnresolvedExpression>): UnresolvedPlan {
    return bindNames(plan, { views: this.views, parameters, settings: this.settings, formatOf: formatInSql });
  }

  queryOf(plan: UnresolvedPlan): Query {
    const settings = plan.kind === 'closed' ? plan.settings : this.settings;
    return { plan, settings, userFunctions: this.userFunctions, accessTo: this.accessTo };
  }

  /** Files that the program itself names, and not SQL text, which are therefore not confined. */
  ownFiles(reference: FileReference): UnresolvedPlan {
    this.unconfined.add(reference);
    return { kind: 'files', reference };
  }

  private readonly accessTo = (reference?: FileReference) =>
    !reference || this.unconfined.has(reference) ? {} : { allowedFolders: this.allowedFolders };

  /** A table whose rows are worked out when an action first needs them, since that may read files. */
  tableLater(schema: Schema, rows: RowsLater): UnresolvedPlan {
    const table: MemoryTable = { kind: 'memory', schema, chunks: [] };
    this.pending ??= new WeakMap();
    this.pending.set(table, rows);
    return { kind: 'memory', table };
  }

  async fillTables({ plan, settings }: Query, backend: Backend, control: JobControl): Promise<void> {
    if (!this.pending) return;
    for (const table of memoryTables(plan)) {
      const rows = await this.pending.get(table)?.(backend, control);
      if (rows) Object.assign(table, tableFromRows(rows, table.schema, settings.timeZone));
      this.pending.delete(table);
    }
  }
}

function checkedSettings(config: Readonly<Record<string, string>>): Settings {
  const settings = parseSettings(config);
  if (settings.timeZone === 'UTC' || findZone(settings.timeZone)) return settings;
  const reason = `The value '${settings.timeZone}' of spark.sql.session.timeZone is not a time zone.`;
  throw new PartwiseError('INVALID_CONF_VALUE.TIME_ZONE', reason);
}
