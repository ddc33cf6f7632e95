import { nodesOf } from '#planner/analysis/bind-names';
import { unlessInvalid } from '#planner/analysis/expressions/resolve-expression';
import { PartwiseError } from '#planner/errors';
import { parseName } from '#planner/sql/parse';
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
import { contentsOf } from './sql/search-expressions.js';
import { configKey, configOf, type Declaration, type Statement, Translation, type View } from './translation.js';

/** Whether the server has restarted, or has let an idle session expire. */
export const isSessionLost = (error: unknown) =>
  error instanceof PartwiseError && /^INVALID_HANDLE\.SESSION_/.test(error.code);

/** One query's calls to the server. Its views travel inside each request, and so leave nothing behind. */
export class RemoteJob {
  readonly translation: Translation;
  private readonly config: Config;
  /** Whether the session must be reconfigured for a view with settings of its own, or be given variables or functions. */
  private readonly changesSession: boolean;
  private readonly created = new Set<View | Declaration>();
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
    this.changesSession = [...nodesOf(query.plan)].some(
      (node) =>
        (node.kind === 'closed' && configKey(configOf(node.settings)) !== key) ||
        contentsOf(node).expressions.some((each) => (each.kind === 'name' ? each.otherwise : 'routine' in each)),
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
  async relation(
    { sql, views, declarations = [] }: Statement,
    withRows = true,
    config = this.config,
  ): Promise<Relation> {
    for (const declaration of declarations) await this.declare(declaration, config);
    const references: Relation[] = [];
    for (const view of views) {
      if (view.kind === 'query' && view.config) await this.createView(view, config);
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
    const fragment = String(context.details?.fragment);
    const origin = this.translation.origins.get(fragment);
    const name = code.startsWith('UNRESOLVED_COLUMN') ? unlessInvalid(() => parseName(fragment).at(-1)) : undefined;
    return origin ? new PartwiseError(code, reason, { origin, details: { name } }) : error;
  }

  end(failure?: unknown): void {
    this.lease?.end(isSessionLost(failure));
    this.lease = undefined;
  }

  private async session() {
    this.lease ??= await this.sessions.lease(this.config, !this.changesSession, this.control.signal);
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
  private async createView(view: View, outer: Config): Promise<void> {
    if (this.created.has(view)) return;
    this.created.add(view);
    const config = (view.kind === 'query' && view.config) || outer;
    const input = await this.viewRelation(view, true, config);
    await this.runUnder(config, { command: { createView: { input, name: view.name } } });
  }

  /** A function's body is analysed at each call, so its views cannot travel with it. */
  private async declare(declaration: Declaration, outer: Config): Promise<void> {
    if (this.created.has(declaration)) return;
    this.created.add(declaration);
    const { sql, views, declarations = [], config = outer } = declaration;
    for (const each of declarations) await this.declare(each, config);
    for (const view of views) await this.createView(view, config);
    await this.runUnder(config, { root: { sql: { text: sql } } });
  }

  private async runUnder(config: Config, plan: Plan): Promise<void> {
    const session = await this.session();
    const isOther = configKey(config) !== configKey(this.config);
    if (isOther) await session.configure(config, this.control.signal);
    for await (const _ of this.execute(plan));
    if (isOther) await session.configure(this.config, this.control.signal);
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
