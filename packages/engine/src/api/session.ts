import type { Table } from 'apache-arrow';
import type { Statement, UnresolvedPlan } from '#planner/plan/unresolved-plan';
import { parseScript, parseStatement } from '#planner/sql/parse';
import type { Schema } from '#planner/types/data-type';
import /* defer */ * as arrow from '#worker/entry/arrow';
import { asPartwiseError } from '#worker/entry/tasks';
import type { Backend } from '../backend/backend.js';
import type { SchemaLike, TypedSchema } from '../column/define-schema.js';
import { call, operand, text } from '../column/expressions.js';
import { parameterLiterals, type QueryParameters } from '../column/literals.js';
import type { Job, JobResult } from '../jobs/job.js';
import { JobRunner } from '../jobs/job-runner.js';
import { memoryCheck } from '../results/size-limits.js';
import { type EngineOptions, engineOptions, invalidOption, type SessionOptions } from '../session-options.js';
import { Actions, type Checks, type SubmitOptions } from './actions.js';
import { Catalog } from './catalog.js';
import { DataFrame } from './data-frame.js';
import { rowsPlan } from './program-rows.js';
import { DataFrameReader } from './reader.js';
import { type Prepare, startStatement } from './scripting/start-statement.js';
import { type Outcome, StatementQueue } from './statement-queue.js';
import { type FunctionDefinition, userFunctionSignature } from './user-function.js';

type AnyRow = Record<string, unknown>;

/** @internal What `createSession` puts a session together from. */
export interface SessionParts {
  openBackend(options: EngineOptions): Promise<Backend>;
  loadChecks(): Promise<Checks>;
}

/** Views, settings and functions, and the workers that run queries over them. An idle one does not keep Node.js alive. */
export class Session {
  /** Makes DataFrames of files. */
  readonly read = new DataFrameReader((reference) => this.#frame(() => this.#catalog.ownFiles(reference)));
  readonly #options: EngineOptions;
  readonly #catalog: Catalog;
  readonly #statements: StatementQueue;
  readonly #actions: Actions;

  /** @internal */
  constructor(options: SessionOptions, { openBackend, loadChecks }: SessionParts) {
    this.#options = engineOptions(options);
    const config = Object.entries(options.config ?? {}).map(([key, value]) => [key, String(value)]);
    this.#catalog = new Catalog(Object.fromEntries(config), this.#options);
    const runner = new JobRunner(() => openBackend(this.#options), this.#options.concurrency);
    this.#statements = new StatementQueue(this.#catalog, runner);
    const checkSize = memoryCheck(this.#options.memoryLimit);
    this.#actions = new Actions(this.#catalog, this.#statements, runner, checkSize, loadChecks);
  }

  /**
   * One statement. A syntax error is thrown here. A query waits for an action, but any other statement starts now, or
   * when those before it have ended, and an action on its result waits for it. Parameters are values, never SQL text:
   * an object for `:name`, an array for `?`.
   */
  sql<Row = AnyRow>(text: string, parameters?: QueryParameters): DataFrame<Row> {
    if (typeof text !== 'string') throw invalidOption('A query', 'a string', text);
    return this.statement(
      guarded(() => parseStatement(text)),
      parameters,
    );
  }

  /** Runs statements that are separated by semicolons, one after another, up to the first error. Rows are discarded. */
  async execute(script: string, parameters?: QueryParameters): Promise<void> {
    if (typeof script !== 'string') throw invalidOption('A script', 'a string', script);
    for (const statement of guarded(() => parseScript(script)))
      for await (const _ of this.#actions.stream(this.statement(statement, parameters).plan));
  }

  /** @internal */
  statement<Row = AnyRow>(
    statement: Statement,
    parameters?: QueryParameters,
    prepare: Prepare = (same) => same,
  ): DataFrame<Row> {
    const values = parameters && guarded(() => parameterLiterals(parameters));
    return this.#inTurn(() => startStatement(statement, this.#catalog, values, prepare));
  }

  /** @internal */
  get catalog(): Catalog {
    return this.#catalog;
  }

  /** The table or the view of this name, which may have its database before it. */
  table<Row = AnyRow>(name: string): DataFrame<Row> {
    return this.#inTurn(() =>
      this.#catalog.bind({ kind: 'table', name: this.#catalog.namePartsOf(text(name, "a table's name")) }),
    );
  }

  /** One bigint column, `id`, from `start` up to but not including `end`. Given one number, from 0 to that. */
  range(end: number): DataFrame<{ id: number }>;
  range(start: number, end: number, step?: number, partitions?: number): DataFrame<{ id: number }>;
  range(...bounds: (number | undefined)[]): DataFrame<{ id: number }> {
    const [start, end, step = 1, partitions] = bounds[1] === undefined ? [0, bounds[0]] : bounds;
    const args = [start, end, step, ...(partitions === undefined ? [] : [partitions])].map(operand);
    return this.#frame(() => ({ kind: 'tableFunction', call: call('range', ...args) }));
  }

  /**
   * Copies the rows, which are objects or arrays of values as `collect` gives them. Without a schema, or with only the
   * columns' names, the values tell the types.
   */
  fromRows<Row = AnyRow>(
    rows: Iterable<NoInfer<Row> | readonly unknown[]>,
    schema: string | Schema | readonly string[],
  ): DataFrame<Row>;
  fromRows<Row>(rows: Iterable<Partial<NoInfer<Row>> | readonly unknown[]>, schema: TypedSchema<Row>): DataFrame<Row>;
  fromRows(rows: Iterable<readonly unknown[]>): DataFrame;
  fromRows<Row extends object>(rows: Iterable<Row>): DataFrame<Row>;
  fromRows(rows: Iterable<unknown>, schema?: SchemaLike | readonly string[]): DataFrame {
    if (typeof rows?.[Symbol.iterator] !== 'function') throw invalidOption('The rows', 'an array', rows);
    return this.#frame(() => rowsPlan(rows, schema, this.#catalog));
  }

  /** Copies an apache-arrow Table. */
  fromArrow<Row = AnyRow>(table: Table): DataFrame<Row> {
    return this.#frame(() => ({ kind: 'memory', table: arrow.memoryTableFromArrow(table) }));
  }

  /** Makes a module's function callable from queries. Each worker imports the module for itself. */
  registerFunction(name: string, definition: FunctionDefinition): void {
    const signature = userFunctionSignature(name, definition);
    this.#statements.inTurn(() => {
      this.#catalog.userFunctions = new Map(this.#catalog.userFunctions).set(name.toLowerCase(), signature);
    });
  }

  /** Queues a query as a job. */
  submit(query: Submittable, options?: SubmitOptions & { output?: undefined }): Job<JobResult & { table: Table }>;
  submit(query: Submittable, options: SubmitOptions): Job;
  submit(query: Submittable, options?: SubmitOptions): Job {
    const frame = typeof query === 'string' ? this.sql(query) : query;
    if (!(frame instanceof DataFrame)) throw invalidOption('A job', 'a DataFrame or SQL text', frame);
    return this.#actions.submit(frame.plan, options);
  }

  /**
   * Waits for the statements, cancels the other jobs that have not ended, and stops the workers. It then raises the
   * first error of a statement whose result nobody awaited.
   */
  close(): Promise<void> {
    return this.#statements.close();
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  #inTurn<Row>(start: () => Outcome): DataFrame<Row> {
    return this.#frame(() => this.#statements.add(start));
  }

  #frame<Row>(plan: () => UnresolvedPlan): DataFrame<Row> {
    return new DataFrame(this.#actions, guarded(plan));
  }
}

/** A DataFrame of any row type, or SQL text. */
type Submittable = Pick<DataFrame, 'toArrow'> | string;

function guarded<Result>(work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    throw asPartwiseError(error);
  }
}
