import { PartwiseError } from '#planner/errors';
import type { FileOptions } from '#planner/plan/source';
import { containsType, type Schema } from '#planner/types/data-type';
import { CORRUPT_COLUMN, type Description, type Format, SCHEMA_TOO_NARROW, type Widening } from '../formats/format.js';

const keyOf = (name: string, options: FileOptions) => JSON.stringify([name, options]);

/** What the failed runs of one job have shown about its text files beyond their samples. */
export class WidenedSchemas {
  /** What some file's sample may have missed: a column, or the type of one that had no values. */
  private readonly mayLack = { names: false, types: false };
  private readsAllWhole = false;
  private wantsCorruptColumn = false;
  private readonly wholeFiles = new Set<string>();
  private readonly descriptions = new Map<string, Description>();

  /** Whether the error taught something, so that describing the files again and rerunning may succeed. */
  learn(error: unknown): boolean {
    if (!(error instanceof PartwiseError)) return false;
    const { details } = error.data.context;
    if (error.code === SCHEMA_TOO_NARROW) return this.widen(details as unknown as Widening & { options: FileOptions });
    const isAboutName = /^(UNRESOLVED_COLUMN|FIELD_NOT_FOUND)/.test(error.code);
    const isAboutType = /^(DATATYPE_MISMATCH|INVALID_EXTRACT_|INCOMPATIBLE_COLUMN_TYPE)/.test(error.code);
    const { names, types } = this.mayLack;
    if (isAboutName && names && details?.name === CORRUPT_COLUMN && !this.wantsCorruptColumn)
      this.wantsCorruptColumn = true;
    else if (((isAboutName && names) || (isAboutType && types)) && !this.readsAllWhole) this.readsAllWhole = true;
    else return false;
    this.descriptions.clear();
    return true;
  }

  of(name: string, options: FileOptions): Description | undefined {
    return this.descriptions.get(keyOf(name, options));
  }

  /** The options to add to the user's when a text file is described. */
  optionsFor(name: string, format: Format, options: FileOptions): FileOptions {
    const isInferred = options.schema === undefined;
    const isWhole = (isInferred && this.readsAllWhole) || this.wholeFiles.has(keyOf(name, options));
    // Spark gives JSON this column unasked, in the mode that keeps malformed records.
    const hasCorrupt =
      this.wantsCorruptColumn && isInferred && format.hasLateColumns && /^permissive$/i.test(options.mode);
    return { ...(isWhole && { samplesize: 'all' }), ...(hasCorrupt && { columnnameofcorruptrecord: CORRUPT_COLUMN }) };
  }

  /** Takes note of a schema that was inferred from a sample. */
  noteSample(format: Format, schema: Schema): void {
    this.mayLack.names ||= format.hasLateColumns ?? false;
    this.mayLack.types ||= schema.some(({ type }) => containsType(type, ({ kind }) => kind === 'void'));
  }

  private widen({ name, options, description }: Widening & { options: FileOptions }): boolean {
    const key = keyOf(name, options);
    if (description) {
      if (JSON.stringify(this.descriptions.get(key)) === JSON.stringify(description)) return false;
      this.descriptions.set(key, description);
      return true;
    }
    if (this.wholeFiles.has(key)) return false;
    this.wholeFiles.add(key);
    this.descriptions.delete(key);
    return true;
  }
}
