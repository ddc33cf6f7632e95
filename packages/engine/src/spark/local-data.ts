import { statSync } from 'node:fs';
import { PartwiseError } from '#planner/errors';
import type { DescribedSource, FileReference, SourceFile } from '#planner/plan/source';
import type { UnresolvedPlan } from '#planner/plan/unresolved-plan';
import type { Settings } from '#planner/settings';
import { formatOf, isInside, realPath } from '#worker/entry/handoff';
import { describeRest } from '#worker/entry/tables';
import type { JobControl, LocalReader, Query, Rows } from '../backend/backend.js';
import { JobRecorder } from '../backend/job-recorder.js';
import { snapshotOf, tableContext } from '../backend/table-context.js';
import { hasOddLineEnds } from './files/line-ends.js';
import { reasonToUpload } from './files/local-files.js';

/** Of all that one query sends. Spark's server takes no message above 128 MB, and keeps these rows in its driver. */
const MAX_UPLOAD_BYTES = 64 * 2 ** 20;
/** Spark cannot start over when a late value is too wide for its type, so text up to this size is inferred whole. */
const WHOLE_SAMPLE_BYTES = 64 * 2 ** 20;

/** What one query reads on this machine: the descriptions of its files, and the rows that must be sent. */
export class LocalData {
  private bytes = 0;

  constructor(
    private readonly query: Query,
    private readonly backend: LocalReader,
    private readonly control: JobControl,
  ) {}

  /** The files, and the reason to upload them if there is one. */
  async describe(
    reference: FileReference,
    { timeZone }: Settings,
  ): Promise<{ source: DescribedSource; reason?: string }> {
    const { query, backend } = this;
    const context = { ...tableContext(query, query.accessTo(reference), backend, this.control), timeZone };
    const sampled = await snapshotOf(reference, context);
    const size = sampled.files.reduce((sum, file) => sum + file.size, 0);
    const options = { samplesize: 'all', ...reference.options };
    const whole = sampled.isText && size > 2 ** 20 && size <= WHOLE_SAMPLE_BYTES;
    const listed = whole ? await snapshotOf({ ...reference, options }, context) : sampled;
    const source = { ...listed, files: await describeRest(listed, listed.files, context) };
    for (const file of formatOf(source.format).isDelimited ? source.files : []) {
      if (await hasOddLineEnds(file, this.control.signal))
        return { source, reason: 'Spark would change its line ends' };
    }
    // Spark unpacks gzip by itself, if the name says so.
    const packed = (file: SourceFile) => this.isCopy(file) && file.name.endsWith('.gz') && statSync(file.name).isFile();
    const files = source.files.map((file) => (packed(file) ? { ...file, path: realPath(file.name) } : file));
    return { source: { ...source, files }, reason: reasonToUpload({ ...source, files }, this.isCopy, timeZone) };
  }

  private readonly isCopy = ({ path }: SourceFile) => isInside(path, this.backend.folder.path);

  /** `what` names the rows, and says why they are sent. */
  async rows(plan: UnresolvedPlan, what: string): Promise<Rows> {
    const before = this.bytes;
    const checkSize = (_: number, bytes: number) => {
      this.bytes = before + bytes;
      if (this.bytes <= MAX_UPLOAD_BYTES) return;
      this.bytes = before;
      const limit = `A query can upload ${MAX_UPLOAD_BYTES / 2 ** 20} MB to Spark, and ${what} is more`;
      throw new PartwiseError('UPLOAD_TOO_LARGE', `${limit}. Write it as Parquet where the cluster can read it.`);
    };
    const control = { signal: this.control.signal, recorder: new JobRecorder(false, () => {}) };
    return this.backend.collect({ ...this.query, plan }, checkSize, control);
  }
}
