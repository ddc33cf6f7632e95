import type { DataType } from '#planner/types/data-type';
import { storageOf } from '../../columns/column.js';
import { type CodeWriter, type Fragment, not } from './code-writer.js';
import { blankCode, literalOperand, type Operand, spanOf, valueCode } from './operand.js';

interface Assignment {
  readonly place: Fragment;
  readonly operand: Operand;
}

/**
 * An operand that branches of code assign; it is NULL unless one does. The assignments are written only by `finish`,
 * once the cheapest form that they all share is known.
 */
export class Outcome {
  private readonly declarations: Fragment;
  private readonly assignments: Assignment[] = [];

  constructor(
    private readonly g: CodeWriter,
    private readonly type: DataType,
  ) {
    this.declarations = g.placeholder();
  }

  /** At most one assignment may run. */
  set(operand: Operand): void {
    if (operand.isNull !== 'true') this.assignments.push({ place: this.g.placeholder(), operand });
  }

  /** `certain` says that every way through the code assigns something that is not a NULL literal. */
  finish(certain = false): Operand {
    const { g, type, assignments } = this;
    if (assignments.length === 0) return literalOperand(type, null);
    const neverNull = certain && assignments.every(({ operand }) => operand.isNull === 'false');
    const isNull = neverNull ? 'false' : this.declare('true');
    if (!neverNull) this.assign(() => g.line(`${isNull} = false;`));
    const operands = assignments.map(({ operand }) => operand);
    const [first] = operands;
    const storage = storageOf(type);

    if (
      first.form === 'slot' &&
      storage.layout !== 'fixed' &&
      operands.every((each) => each.form === 'slot' && each.column === first.column)
    ) {
      const row = this.declare('0');
      this.assign((operand) => operand.form === 'slot' && g.line(`${row} = ${operand.row};`));
      return { type, isNull, form: 'slot', column: first.column, row };
    }
    if (storage.layout === 'bytes' && operands.every(({ form }) => form !== 'value')) {
      const [bytes, start, end] = [this.declare('null'), this.declare('0'), this.declare('0')];
      this.assign((operand) => {
        const span = spanOf(g, operand);
        g.line(`${bytes} = ${span.bytes}; ${start} = ${span.start}; ${end} = ${span.end};`);
      });
      return { type, isNull, form: 'span', bytes, start, end };
    }
    if (storage.layout === 'struct' && operands.every(({ form }) => form === 'fields')) {
      const fields = g.within(this.declarations, () => storage.fields.map((field) => new Outcome(g, field.type)));
      this.assign((operand) => {
        if (operand.form === 'fields') for (const [i, field] of fields.entries()) field.set(operand.fields[i]);
      });
      return { type, isNull, form: 'fields', fields: fields.map((field) => field.finish()) };
    }
    const code = this.declare(blankCode(type));
    this.assign((operand) => g.line(`${code} = ${valueCode(g, operand)};`));
    return { type, isNull, form: 'value', code };
  }

  private declare(initial: string): string {
    return this.g.within(this.declarations, () => this.g.variable(initial));
  }

  /** Emits, at each assignment, the code for an operand that is not NULL. */
  private assign(write: (operand: Operand) => void): void {
    for (const { place, operand } of this.assignments) {
      this.g.within(place, () => this.g.when(not(operand.isNull), () => write(operand)));
    }
  }
}
