import type { Schema } from '#planner/types/data-type';
import { formatOf } from '#worker/entry/handoff';
import { type Batch, batchByteSize } from '#worker/entry/rows';
import type { OutputRequest } from '#worker/entry/tables';
import { encoderOf, type RowEncoder } from '#worker/entry/tables';
import type {
  Backend,
  JobControl,
  LocalReader,
  Query,
  Rows,
  SizeCheck,
  StreamEncoding,
  TableOutput,
} from '../backend/backend.js';
import { encoderSettings } from '../backend/encoder-settings.js';
import { handover } from '../backend/handover.js';
import { parseAddress } from './connect/address.js';
import { batchesFrom, schemaFrom } from './connect/arrow-data.js';
import { Channel } from './connect/channel.js';
import type { WriteCommand } from './connect/messages.js';
import { csvCells, tableCommand, writeCommand } from './files/write-command.js';
import { LocalData } from './local-data.js';
import { isSessionLost, RemoteJob } from './remote-job.js';
import { Sessions } from './sessions.js';

/** Runs queries on Apache Spark, through Spark Connect. */
export class SparkBackend implements Backend {
  private readonly sessions: Sessions;
  private readonly active = new Set<Promise<unknown>>();

  /** `local` also answers for tables that are here already, such as the result of SET. */
  constructor(
    remote: string,
    readonly local: LocalReader,
  ) {
    this.sessions = new Sessions(new Channel(parseAddress(remote)));
  }

  schema(query: Query, control: JobControl): Promise<Schema> {
    if (query.plan.kind === 'memory') return this.local.schema(query, control);
    return this.asJob(query, control, async (job) => job.schema(await job.statement()));
  }

  explain(query: Query, control: JobControl): Promise<string> {
    return this.asJob(query, control, async (job) => job.explain(await job.statement()));
  }

  async collect(query: Query, checkSize: SizeCheck, control: JobControl): Promise<Rows> {
    if (query.plan.kind === 'memory') return this.local.collect(query, checkSize, control);
    const batches: Batch[] = [];
    let [rowCount, bytes] = [0, 0];
    const schema = await this.read(query, control, (_, batch) => {
      batches.push(batch);
      rowCount += batch.length;
      bytes += batchByteSize(batch);
      checkSize(rowCount, bytes);
    });
    return { schema, batches };
  }

  stream(query: Query, control: JobControl): AsyncIterable<Rows> {
    if (query.plan.kind === 'memory') return this.local.stream(query, control);
    return handover(control.signal, async (deliver, signal) => {
      let isEmpty = true;
      const schema = await this.read(query, { ...control, signal }, (schema, batch) => {
        isEmpty = false;
        return deliver({ schema, batches: [batch] });
      });
      if (isEmpty) await deliver({ schema, batches: [] });
    });
  }

  async *encode(query: Query, encoding: StreamEncoding, control: JobControl): AsyncIterable<Uint8Array> {
    let encoder: RowEncoder | undefined;
    for await (const { schema, batches } of this.stream(query, control)) {
      if (!encoder) {
        encoder = await encoderOf(encoderSettings(query, schema, encoding));
        yield Uint8Array.from(encoder.preamble());
      }
      for (const batch of batches) yield new Uint8Array(encoder.encode(batch));
    }
    if (encoder?.ending) yield encoder.ending();
  }

  async write(query: Query, request: OutputRequest, control: JobControl): Promise<{ rowCount: number }> {
    const write = await writeCommand(request);
    return this.runWrite(query, write, formatOf(write.format).isDelimited, control);
  }

  writeTable(query: Query, table: TableOutput, control: JobControl): Promise<{ rowCount: number }> {
    return this.runWrite(query, tableCommand(table), false, control);
  }

  private runWrite(query: Query, write: WriteCommand, asCells: boolean | undefined, control: JobControl) {
    return this.asJob(query, control, async (job, commit) => {
      const statement = await job.statement();
      const cells = asCells ? csvCells(await job.schema(statement)) : undefined;
      const rows = await job.relation(cells ? job.translation.select({ kind: 'query', statement }, cells) : statement);
      const input = {
        common: { planId: 1 },
        observe: { input: rows, name: `rows_${crypto.randomUUID()}`, metrics: [{ sql: { text: 'count(1)' } }] },
      };
      let rowCount = 0;
      for await (const { observed } of job.execute({ command: { write: { ...write, input } } })) {
        commit();
        rowCount = observed[0]?.values[0]?.long ?? rowCount;
      }
      return { rowCount };
    });
  }

  /** Only a hint, which Spark is not given: its cache would outlast the session that asked for it. */
  setCached(): void {}

  async close(): Promise<void> {
    await Promise.allSettled(this.active);
    await Promise.all([this.sessions.close(), this.local.close()]);
  }

  private read(query: Query, control: JobControl, take: (schema: Schema, batch: Batch) => unknown): Promise<Schema> {
    return this.asJob(query, control, async (job, commit) => {
      let schema: Schema = [];
      for await (const response of job.execute({ root: await job.relation(await job.statement()) })) {
        commit();
        if (response.schema) schema = schemaFrom(response.schema);
        if (response.arrow)
          for (const batch of await batchesFrom(response.arrow.data, schema)) await take(schema, batch);
      }
      return schema;
    });
  }

  /** When the server has lost the session, the job starts over in a new one, unless it has called `commit`. */
  private asJob<Result>(
    query: Query,
    control: JobControl,
    work: (job: RemoteJob, commit: () => void) => Promise<Result>,
  ) {
    let mayRetry = true;
    const attempt = async (): Promise<Result> => {
      const job = new RemoteJob(query, new LocalData(query, this.local, control), this.sessions, control);
      try {
        return await work(job, () => {
          mayRetry = false;
        });
      } catch (error) {
        job.end(error);
        if (!mayRetry || !isSessionLost(error)) throw job.located(error);
        mayRetry = false;
        return await attempt();
      } finally {
        job.end();
      }
    };
    const result: Promise<Result> = attempt().finally(() => this.active.delete(result));
    this.active.add(result);
    return result;
  }
}
