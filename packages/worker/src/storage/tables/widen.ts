import { PartwiseError } from '#planner/errors';
import type { FileOptions, SourceFile } from '#planner/plan/source';
import { SCHEMA_TOO_NARROW } from '../formats/format.js';

type Description = Pick<SourceFile, 'schema' | 'layout'>;

const keyOf = (path: string, options: FileOptions) => JSON.stringify([path, options]);

/** What the failed runs of one job have shown about its text files beyond their samples. */
export class WidenedSchemas {
  /** Whether JSON files are to be inferred from all their records. */
  readsWholeJson = false;
  private sampledJson = false;
  private readonly descriptions = new Map<string, Description>();

  /** Whether the error taught something, so that describing the files again and rerunning may succeed. */
  learn(error: unknown): boolean {
    if (!(error instanceof PartwiseError)) return false;
    if (/^(UNRESOLVED_COLUMN|FIELD_NOT_FOUND)/.test(error.code)) {
      // The name may be that of a field which first appears after the sample.
      if (!this.sampledJson || this.readsWholeJson) return false;
      this.readsWholeJson = true;
      return true;
    }
    if (error.code !== SCHEMA_TOO_NARROW) return false;
    const { path, options, schema, layout } = error.data.context.details as unknown as Description & {
      path: string;
      options: FileOptions;
    };
    const known = this.of(path, options);
    if (JSON.stringify(known) === JSON.stringify({ schema, layout })) return false;
    this.descriptions.set(keyOf(path, options), { schema, layout });
    return true;
  }

  of(path: string, options: FileOptions): Description | undefined {
    return this.descriptions.get(keyOf(path, options));
  }

  noteSampledJson(): void {
    this.sampledJson = true;
  }
}
