import type { Readable } from 'node:stream';
import type { RecordBatch, Table } from 'apache-arrow';
import type { UnresolvedPlan } from '#planner/plan/unresolved-plan';
import { type Schema, typeName } from '#planner/types/data-type';
import { text } from '../column/expressions.js';
import type { ActionOptions } from '../jobs/running-job.js';
import /* defer */ * as streams from '../results/byte-stream.js';
import type { Actions, CollectOptions, ExplainOptions } from './actions.js';
import { limited, wholeNumber } from './plan-verbs.js';
import { type StreamFormat, type StreamOptions, streamEncoding } from './stream-options.js';
import { DataFrameWriter } from './writer.js';

const SHOWN_ROWS = 20;
const SHOWN_WIDTH = 40;

/** The half of a DataFrame that runs it. */
export class Runnable<Row> {
  /** @internal */
  constructor(
    /** @internal */ readonly actions: Actions,
    /** @internal */ readonly plan: UnresolvedPlan,
  ) {}

  /** The rows as plain objects. */
  collect(options?: CollectOptions): Promise<Row[]> {
    return this.actions.collect(this.plan, options) as Promise<Row[]>;
  }

  /** The first rows. */
  async take(count: number, options?: CollectOptions): Promise<Row[]> {
    return (await this.actions.collect(limited(this.plan, count), options)) as Row[];
  }

  async first(options?: CollectOptions): Promise<Row | undefined> {
    return (await this.take(1, options))[0];
  }

  /** The first row, or with a count the first rows. */
  head(): Promise<Row | undefined>;
  head(count: number, options?: CollectOptions): Promise<Row[]>;
  head(count?: number, options?: CollectOptions): Promise<Row[] | Row | undefined> {
    return count === undefined ? this.first() : this.take(count, options);
  }

  /** The last rows. All the others are computed on the way. */
  async tail(count: number, options?: CollectOptions): Promise<Row[]> {
    return (await this.actions.tail(this.plan, wholeNumber(count, 0), options)) as Row[];
  }

  /** The rows that `collect` gives, computed only a little ahead of the reader. Leaving the loop stops the work. */
  async *rows(options?: CollectOptions): AsyncGenerator<Row, void, undefined> {
    for await (const rows of this.actions.objects(this.plan, options)) for (const row of rows) yield row as Row;
  }

  /** The rows as JSON Lines, CSV or an Arrow IPC stream. Destroying the stream, or its destination, cancels the job. */
  stream(format: StreamFormat, { signal, timeoutMs, onProgress, onWarning, ...options }: StreamOptions = {}): Readable {
    const encoding = streamEncoding(format, options);
    return new streams.ByteStream(
      (signal) => this.actions.encoded(this.plan, encoding, { signal, timeoutMs, onProgress, onWarning }),
      signal,
    );
  }

  toArrow(options?: ActionOptions): Promise<Table> {
    return this.actions.toArrow(this.plan, options);
  }

  /** The rows in order, computed only a little ahead of the reader. Leaving the loop stops the work. */
  batches(options?: ActionOptions): AsyncGenerator<RecordBatch, void, undefined> {
    return this.actions.batches(this.plan, options);
  }

  count(options?: ActionOptions): Promise<number> {
    return this.actions.count(this.plan, options);
  }

  async isEmpty(options?: ActionOptions): Promise<boolean> {
    return (await this.actions.count(limited(this.plan, 1), options)) === 0;
  }

  /** Prints the first rows as a table. `truncate` is the width at which a cell is cut, or false for none. */
  async show(count: number = SHOWN_ROWS, truncate: number | boolean = true): Promise<void> {
    const width = typeof truncate === 'boolean' ? Number(truncate) * SHOWN_WIDTH : wholeNumber(truncate, 0);
    const rows = await this.actions.rows(limited(this.plan, wholeNumber(count, 0) + 1));
    const { showRows } = await import('../display/show.js');
    await showRows(rows, this.actions.catalog.queryOf(this.plan).settings.timeZone, count, width || undefined);
  }

  get write(): DataFrameWriter<Row> {
    return new DataFrameWriter((request) =>
      'table' in request ? this.actions.writeTable(this.plan, request) : this.actions.write(this.plan, request),
    );
  }

  schema(): Promise<Schema> {
    return this.actions.schema(this.plan);
  }

  /** The names of the columns. */
  async columns(): Promise<string[]> {
    return (await this.schema()).map(({ name }) => name);
  }

  /** Each column's name, and its type as DDL. */
  async dtypes(): Promise<[name: string, type: string][]> {
    return (await this.schema()).map(({ name, type }) => [name, typeName(type)]);
  }

  /** Prints each column's name and type. */
  async printSchema(): Promise<void> {
    const [schema, { showSchema }] = await Promise.all([this.schema(), import('../display/show.js')]);
    showSchema(schema);
  }

  explain(options?: ExplainOptions): Promise<string> {
    return this.actions.explain(this.plan, options);
  }

  /** A Spark SQL script that gives these rows: settings, a view for each input, and last the query. */
  toSql(): Promise<string> {
    return this.actions.toSql(this.plan);
  }

  /** Keeps the rows in memory, once an action has computed them, for this DataFrame and all that are built on it. */
  cache(): this {
    this.actions.setCached(this.plan, true);
    return this;
  }

  persist(): this {
    return this.cache();
  }

  /** Lets go of what `cache` kept. */
  unpersist(): this {
    this.actions.setCached(this.plan, false);
    return this;
  }

  createOrReplaceTempView(name: string): void {
    const key = text(name, "a view's name").toLowerCase();
    this.actions.statements.inTurn(() => this.actions.catalog.views.set(key, this.plan));
  }
}
