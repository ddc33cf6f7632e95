import type { RecordBatch, Table } from 'apache-arrow';
import type { UnresolvedPlan } from '#planner/plan/unresolved-plan';
import type { Schema } from '#planner/types/data-type';
import type { ActionOptions } from '../jobs/running-job.js';
import type { Actions, CollectOptions, ExplainOptions } from './actions.js';
import { DataFrameWriter } from './writer.js';

/** A query that has not run. Only the methods that return promises, and `batches`, do any work. */
export class DataFrame<Row = Record<string, unknown>> {
  /** @internal */
  constructor(
    /** @internal */ readonly actions: Actions,
    /** @internal */ readonly plan: UnresolvedPlan,
  ) {}

  /** The rows as plain objects. */
  collect(options?: CollectOptions): Promise<Row[]> {
    return this.actions.collect(this.plan, options) as Promise<Row[]>;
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

  get write(): DataFrameWriter {
    return new DataFrameWriter((request) => this.actions.write(this.plan, request));
  }

  schema(): Promise<Schema> {
    return this.actions.schema(this.plan);
  }

  explain(options?: ExplainOptions): Promise<string> {
    return this.actions.explain(this.plan, options);
  }

  /** Keeps the rows in memory, once an action has computed them, for this DataFrame and all that are built on it. */
  cache(): this {
    this.actions.setCached(this.plan, true);
    return this;
  }

  /** Lets go of what `cache` kept. */
  unpersist(): this {
    this.actions.setCached(this.plan, false);
    return this;
  }

  createOrReplaceTempView(name: string): void {
    this.actions.catalog.views.set(name.toLowerCase(), this.plan);
  }
}
