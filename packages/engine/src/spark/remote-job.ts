import { nodesOf } from '#planner/analysis/bind-names';
import { PartwiseError } from '#planner/errors';
import type { Schema } from '#planner/types/data-type';
import type { JobControl, Query } from '../backend/backend.js';
import { ipcStreamOf, schemaFrom } from './connect/arrow-data.js';
import type { ExecuteResponse, Plan, Relation, StageProgress } from './connect/messages.js';
import type { Config } from './connect/remote-session.js';
import { MALFORMED_CELL } from './files/cell-values.js';
import { ddlOf } from './files/file-read.js';
import { WITHHELD } from './files/withheld-columns.js';
import type { LocalData } from './local-data.js';
import type { Lease, Sessions } from './sessions.js';
import { configKey, configOf, type Statement, Translation, type View } from './translation.js';

/** Whether the server has restarted, or has let an idle session expire. */
export const isSessionLost = (error: unknown) =>
  error instanceof PartwiseError && /^INVALID_HANDLE\.SESSION_/.test(error.code);

/** One query's calls to the server. Its views travel inside each request, and so leave nothing behind. */
export class RemoteJob {
  readonly translation: Translation;
  private readonly config: Config;
  /** Whether some view has settings of its own, for which the session must be reconfigured. */
  private readonly hasMixedSettings: boolean;
  private readonly created = new Set<View>();
  private lease: Lease | undefined;

  constructor(
    query: Query,
    data: LocalData,
    private readonly sessions: Sessions,
    private readonly control: JobControl,
  ) {
    this.translation = new Translation(query, data, `partwise_${crypto.randomUUID().slice(0, 8)}_`);
    this.config = configOf(query.settings);
    const key = configKey(this.config);
    this.hasMixedSettings = [...nodesOf(query.plan)].some(
      (node) => node.kind === 'closed' && configKey(configOf(node.settings)) !== key,
    );
  }

  statement(): Promise<Statement> {
    return this.translation.translate((plan) => this.schema(this.translation.print(plan)));
  }

  async schema(statement: Statement): Promise<Schema> {
    const relation = await this.relation(statement, false);
    return schemaFrom(await (await this.session()).schema(relation, this.control.signal));
  }

  async explain(statement: Statement): Promise<string> {
    const relation = await this.relation(statement);
    return (await this.session()).explain(relation, this.control.signal);
  }

  async *execute(plan: Plan): AsyncGenerator<ExecuteResponse> {
    for await (const response of (await this.session()).execute(plan, this.control.signal)) {
      if (response.progress) this.report(response.progress.stages);
      yield response;
    }
  }

  /** Analysis needs no rows, so without `withRows` none are sent. */
  async relation({ sql, views }: Statement, withRows = true, config = this.config): Promise<Relation> {
    const references: Relation[] = [];
    for (const view of views) {
      if (view.kind === 'query' && view.config) await this.createView(view, view.statement, view.config, config);
      else references.push({ alias: { name: view.name, input: await this.viewRelation(view, withRows, config) } });
    }
    const root = { sql: { text: sql } };
    return references.length > 0 ? { with: { root, references } } : root;
  }

  /** Points an error at the user's own text, which Spark has not seen. */
  located(error: unknown): unknown {
    if (!(error instanceof PartwiseError) || error.position) return error;
    const { code, reason, context } = error.data;
    if (reason.startsWith(MALFORMED_CELL)) return new PartwiseError('MALFORMED_RECORD_IN_PARSING', reason);
    if (reason.startsWith(WITHHELD)) return new PartwiseError('UNSUPPORTED_FEATURE', `${reason}.`);
    const origin = this.translation.origins.get(String(context.details?.fragment));
    return origin ? new PartwiseError(code, reason, { origin }) : error;
  }

  end(failure?: unknown): void {
    this.lease?.end(isSessionLost(failure));
    this.lease = undefined;
  }

  private async session() {
    this.lease ??= await this.sessions.lease(this.config, !this.hasMixedSettings, this.control.signal);
    return this.lease.session;
  }

  private async viewRelation(view: View, withRows: boolean, config: Config): Promise<Relation> {
    if (view.kind === 'query') return this.relation(view.statement, withRows, config);
    if (view.kind === 'files') return { read: { dataSource: view.source } };
    const { schema, batches } = view.rows;
    return {
      local: { schema: ddlOf(schema), data: withRows && batches.length > 0 ? ipcStreamOf(view.rows) : undefined },
    };
  }

  /** Spark analyses a view when it is created, which fixes its meaning under the settings of that moment. */
  private async createView(view: View, statement: Statement, config: Config, outer: Config): Promise<void> {
    if (this.created.has(view)) return;
    this.created.add(view);
    const session = await this.session();
    const input = await this.relation(statement, true, config);
    await session.configure(config, this.control.signal);
    for await (const _ of this.execute({ command: { createView: { input, name: view.name } } }));
    await session.configure(outer, this.control.signal);
  }

  private report(stages: readonly StageProgress[]): void {
    const sum = (key: keyof StageProgress) => stages.reduce((total, stage) => total + (stage[key] ?? 0), 0);
    const progress = {
      tasksDone: sum('tasksDone'),
      tasksTotal: sum('tasks'),
      rowsRead: 0,
      bytesRead: sum('bytesRead'),
      bytesTotal: 0,
    };
    const { recorder } = this.control;
    recorder.observation = { progress: () => progress, stages: () => [], warnings: () => [] };
    recorder.advanced();
  }
}
