import type { Column, Encoding } from '../columns/column.js';
import { Picker } from '../columns/picker.js';
import type { BufferOwner } from '../memory/heap-buffer.js';
import type { CompiledExpression } from './compiled-expression.js';

/** Evaluates an expression once for each entry, where its columns are constants and at most one dictionary. */
export class PerEntry {
  private readonly output: Picker;
  private readonly constants: Picker[] = [];
  private entries: readonly Column[] = [];
  private rowsSeen = 0;
  /** For `entries`. It is null when one of them raised, which only a row that has that entry may do. */
  private results: Column | null | undefined;

  /** This object's alone, since its result is kept from batch to batch. */
  private compiled: CompiledExpression | undefined;

  /** The expression must not be volatile. */
  constructor(
    private readonly compile: () => CompiledExpression,
    owner: BufferOwner,
  ) {
    this.output = new Picker(owner);
  }

  /** Undefined where the rows must be evaluated one by one. */
  run(columns: readonly Column[], length: number): Column | undefined {
    const lead = leadingEncoding(columns);
    if (!lead) return undefined;
    const encodings = columns.map(({ encoding }) => encoding as Encoding);
    if (encodings.some(({ entries }, i) => entries !== this.entries[i])) {
      this.entries = encodings.map(({ entries }) => entries);
      this.rowsSeen = 0;
      this.results = undefined;
    }
    // Waiting for as many rows as there are entries bounds the loss, however few of them a filter has left.
    this.rowsSeen += length;
    if (this.rowsSeen < lead.entries.length) return undefined;
    if (this.results === undefined) this.results = this.evaluate(encodings, lead.entries.length);
    if (this.results === null) return undefined;
    return lead.kind === 'constant'
      ? this.output.constant(this.results, length)
      : this.output.dictionary(this.results, lead.codes);
  }

  private evaluate(encodings: readonly Encoding[], count: number): Column | null {
    const columns = encodings.map(({ kind, entries }, i) => {
      this.constants[i] ??= new Picker();
      return kind === 'constant' ? this.constants[i].constant(entries, count) : entries;
    });
    this.compiled ??= this.compile();
    try {
      return this.compiled.run(columns, count);
    } catch {
      return null;
    }
  }
}

/** The one dictionary among constants, or else one of the constants. */
function leadingEncoding(columns: readonly Column[]): Encoding | undefined {
  let lead: Encoding | undefined;
  for (const { encoding } of columns) {
    if (!encoding || encoding.kind === 'selection') return undefined;
    if (lead?.kind !== 'dictionary') lead = encoding;
    else if (encoding.kind === 'dictionary') return undefined;
  }
  return lead;
}
