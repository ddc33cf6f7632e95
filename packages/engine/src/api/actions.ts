import type { Schema as ArrowSchema, RecordBatch, Table } from 'apache-arrow';
import type { UnresolvedPlan } from '#planner/plan/unresolved-plan';
import { parseName } from '#planner/sql/parse';
import type { Schema } from '#planner/types/data-type';
import { type Batch, sliceBatch } from '#worker/entry/rows';
import type { OutputRequest } from '#worker/entry/tables';
import type { Backend, JobControl, Query, Rows, SizeCheck, StreamEncoding } from '../backend/backend.js';
import { Job, type JobResult } from '../jobs/job.js';
import type { Action, JobRunner } from '../jobs/job-runner.js';
import type { ActionOptions } from '../jobs/running-job.js';
import { summaryOf } from '../report/figures.js';
import { checkFitsHeap } from '../results/size-limits.js';
import /* defer */ * as arrowResults from '../results/to-arrow.js';
import { type PlainRow, toObjects } from '../results/to-objects.js';
import { invalidOption } from '../session-options.js';
import type { Catalog } from './catalog.js';
import /* defer */ * as catalogStatements from './catalog-statement.js';
import type { CheckOptions, CheckReport, Rules } from './check-report.js';
import { fileOptions, pathText } from './file-options.js';
import type { Profile } from './profile-report.js';
import { noResult } from './results.js';
import type { Outcome, StatementQueue } from './statement-queue.js';
import type { TableWrite } from './writer.js';

export interface CollectOptions extends ActionOptions {
  /** How bigint columns arrive. As numbers, the default, a value beyond 2^53 is an error. */
  readonly int64?: 'number' | 'bigint';
}

export interface ExplainOptions extends ActionOptions {
  /** Runs the query, discarding its rows, and adds each operator's rows and time. */
  readonly analyze?: boolean;
  /** `html` runs the query too, and gives one self-contained page with the stage graph and a timeline of tasks. */
  readonly format?: 'text' | 'html';
}

export interface SubmitOptions extends ActionOptions {
  /** A path to write the rows to, or that with the writer's settings. Without it, the result has a `table`. */
  readonly output?: string | URL | OutputRequest;
  /** Of the jobs in the queue, the highest starts first. The default is 0. */
  readonly priority?: number;
}

type QueryAction<Result> = (query: Query, backend: Backend, control: JobControl) => Promise<Result>;

/** The data checks. They are built on these actions, so a session is handed them from above. */
export interface Checks {
  check(actions: Actions, plan: UnresolvedPlan, rules: Rules, options?: CheckOptions): Promise<CheckReport>;
  profile(actions: Actions, plan: UnresolvedPlan, options?: ActionOptions): Promise<Profile>;
}

/** Everything that runs a plan. A DataFrame is a plan and this. */
export class Actions {
  constructor(
    readonly catalog: Catalog,
    readonly statements: StatementQueue,
    private readonly runner: JobRunner,
    private readonly checkSize: SizeCheck,
    private readonly loadChecks: () => Promise<Checks>,
  ) {}

  schema(plan: UnresolvedPlan, options?: ActionOptions): Promise<Schema> {
    return this.runner.run(
      this.over(plan, (query, backend, control) => backend.schema(query, control)),
      options,
    );
  }

  async collect(plan: UnresolvedPlan, { int64, ...options }: CollectOptions = {}): Promise<PlainRow[]> {
    const style = int64Style(int64);
    const checkSize = (rowCount: number, bytes: number) => {
      this.checkSize(rowCount, bytes);
      checkFitsHeap(rowCount, bytes);
    };
    const collect = this.over(plan, async (query, backend, control) =>
      toObjects(await backend.collect(query, checkSize, control), style, control.signal),
    );
    return this.runner.run(collect, options);
  }

  /** The result as columns, for `show` and `check`. */
  rows(plan: UnresolvedPlan, options?: ActionOptions): Promise<Rows> {
    return this.runner.run(
      this.over(plan, (query, backend, control) => backend.collect(query, this.checkSize, control)),
      options,
    );
  }

  toArrow(plan: UnresolvedPlan, options?: ActionOptions): Promise<Table> {
    return this.runner.run(this.over(plan, this.table), options);
  }

  async count(plan: UnresolvedPlan, options?: ActionOptions): Promise<number> {
    const count = { kind: 'call', name: 'count', args: [{ kind: 'star', qualifier: [] }] } as const;
    const [row] = await this.collect({ kind: 'select', child: plan, items: [count] }, options);
    return Object.values(row)[0] as number;
  }

  /** The result a batch at a time, as columns. An empty result is one item without batches. */
  stream(plan: UnresolvedPlan, options?: ActionOptions): AsyncGenerator<Rows, void, undefined> {
    return this.streamOver(plan, (query, backend, control) => backend.stream(query, control), options);
  }

  async *batches(plan: UnresolvedPlan, options?: ActionOptions): AsyncGenerator<RecordBatch, void, undefined> {
    const query = this.queryInTurn(plan);
    const { arrowSchema, toRecordBatch } = await arrowResults.loadArrowConverter();
    let schema: ArrowSchema | undefined;
    for await (const rows of this.stream(plan, options)) {
      schema ??= arrowSchema(rows.schema, (await query).settings.timeZone);
      for (const batch of rows.batches) yield toRecordBatch(batch, schema);
    }
  }

  async *objects(
    plan: UnresolvedPlan,
    { int64, ...options }: CollectOptions = {},
  ): AsyncGenerator<PlainRow[], void, undefined> {
    const style = int64Style(int64);
    for await (const rows of this.stream(plan, options)) yield await toObjects(rows, style, options.signal);
  }

  /** Only the batches that hold the last rows are kept, and turned into objects. */
  async tail(plan: UnresolvedPlan, count: number, { int64, ...options }: CollectOptions = {}): Promise<PlainRow[]> {
    const style = int64Style(int64);
    const kept: Batch[] = [];
    let schema: Schema = [];
    let rowCount = 0;
    for await (const rows of this.stream(plan, options)) {
      schema = rows.schema;
      for (const batch of rows.batches) rowCount += kept[kept.push(batch) - 1].length;
      while (kept.length > 0 && rowCount - kept[0].length >= count) rowCount -= kept.splice(0, 1)[0].length;
    }
    const spare = Math.max(rowCount - count, 0);
    const batches = kept.map((batch, i) => (i === 0 ? sliceBatch(batch, spare, batch.length) : batch));
    return toObjects({ schema, batches }, style, options.signal);
  }

  /** The result as the bytes of a format. */
  encoded(
    plan: UnresolvedPlan,
    encoding: StreamEncoding,
    options?: ActionOptions,
  ): AsyncGenerator<Uint8Array, void, undefined> {
    return this.streamOver(plan, (query, backend, control) => backend.encode(query, encoding, control), options);
  }

  write(plan: UnresolvedPlan, request: OutputRequest, options?: ActionOptions): Promise<{ rowCount: number }> {
    return this.runner.run(
      this.over(plan, (query, backend, control) => backend.write(query, request, control)),
      options,
    );
  }

  /** A write to a named table, which takes its turn among the statements. */
  async writeTable(plan: UnresolvedPlan, { verb, table, request }: TableWrite): Promise<{ rowCount: number }> {
    const { catalog } = this;
    const name = parseName(table);
    let rowCount = 0;
    const write = catalogStatements.onTables(catalog, undefined, async (commands, run) => {
      run.isOwn = true;
      await run.prepared(plan);
      rowCount = await commands[verb](plan, name, request, run);
      return noResult();
    });
    const send: Outcome = async (backend, control) => {
      const query = catalog.queryOf(plan);
      await catalog.complete(query, backend, control);
      rowCount = (await backend.writeTable?.(query, { verb, name, request }, control))?.rowCount ?? 0;
      return noResult();
    };
    await this.rows(this.statements.add(() => (catalog.options.remote === undefined ? write : send)));
    return { rowCount };
  }

  async explain(plan: UnresolvedPlan, { analyze, format = 'text', ...options }: ExplainOptions = {}): Promise<string> {
    if (format !== 'text' && format !== 'html') throw invalidOption('format', "'text' or 'html'", format);
    const measure = analyze === true || format === 'html';
    const explain = this.over(plan, async (query, backend, control) => {
      if (!measure) return backend.explain(query, control);
      for await (const _ of backend.stream(query, control));
      const { recorder } = control;
      const text = recorder.observation?.explain?.() ?? (await backend.explain(query, control));
      const report = { sql: this.catalog.sqlTexts.get(plan), plan: text, metrics: recorder.metrics() };
      if (format === 'html') return (await import('../report/page.js')).jobPage(report);
      return `${text}\n\n${summaryOf(report.metrics)}`;
    });
    return this.runner.run(explain, options, measure);
  }

  toSql(plan: UnresolvedPlan): Promise<string> {
    return this.runner.run(this.over(plan, async (...job) => (await import('../spark/to-sql.js')).toSql(...job)));
  }

  async check(plan: UnresolvedPlan, rules: Rules, options?: CheckOptions): Promise<CheckReport> {
    await this.queryInTurn(plan);
    return (await this.loadChecks()).check(this, plan, rules, options);
  }

  async profile(plan: UnresolvedPlan, options?: ActionOptions): Promise<Profile> {
    await this.queryInTurn(plan);
    return (await this.loadChecks()).profile(this, plan, options);
  }

  setCached(plan: UnresolvedPlan, cached: boolean): void {
    // A back end that cannot open says so when an action runs.
    this.runner.useBackend().then(
      (backend) => backend.setCached(plan, cached),
      () => {},
    );
  }

  submit(plan: UnresolvedPlan, { output, ...options }: SubmitOptions = {}): Job {
    if (!Number.isFinite(options.priority ?? 0)) throw invalidOption('priority', 'a number', options.priority);
    const request = output === undefined ? undefined : outputRequest(output);
    const action = this.over(plan, async (query, backend, control): Promise<JobResult> => {
      const report = () => ({ metrics: control.recorder.metrics(), warnings: control.recorder.warnings() });
      if (!request) {
        const table = await this.table(query, backend, control);
        return { rowCount: table.numRows, table, ...report() };
      }
      return { rowCount: (await backend.write(query, request, control)).rowCount, ...report() };
    });
    return new Job(this.runner, action, options);
  }

  private readonly table: QueryAction<Table> = async (query, backend, control) => {
    const rows = await backend.collect(query, this.checkSize, control);
    const { toTable } = await arrowResults.loadArrowConverter();
    return toTable(rows, query.settings.timeZone);
  };

  private streamOver<Item>(
    plan: UnresolvedPlan,
    items: (...job: Parameters<QueryAction<unknown>>) => AsyncIterable<Item>,
    options?: ActionOptions,
  ) {
    const prepare = this.over(plan, async (query) => query);
    return this.runner.stream(async function* (backend, control) {
      yield* items(await prepare(backend, control), backend, control);
    }, options);
  }

  /** Its settings and functions are those that the statements before the call leave, however long a job then waits. */
  private queryInTurn(plan: UnresolvedPlan): Query | Promise<Query> {
    return this.statements.inTurn(() => this.catalog.queryOf(plan));
  }

  private over<Result>(plan: UnresolvedPlan, action: QueryAction<Result>): Action<Result> {
    const turn = this.queryInTurn(plan);
    return async (backend, control) => {
      const query = await this.statements.wait(turn, plan, control);
      await this.catalog.complete(query, backend, control);
      return action(query, backend, control);
    };
  }
}

function int64Style(style: CollectOptions['int64'] = 'number') {
  if (style === 'number' || style === 'bigint') return style;
  throw invalidOption('int64', "'number' or 'bigint'", style);
}

export function outputRequest(output: string | URL | OutputRequest, option = 'output'): OutputRequest {
  if (typeof output === 'string' || output instanceof URL) return { path: pathText(output) };
  if (typeof output?.path !== 'string') throw invalidOption(option, 'a path, or an object with one', output);
  return { ...output, options: fileOptions(output.options) };
}
