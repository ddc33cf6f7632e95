import type { DataType } from '#planner/types/data-type';
import { storageOf } from '../../columns/column.js';
import { type CodeWriter, type Fragment, not } from './code-writer.js';
import { blankCode, literalOperand, type Operand, spanOf, valueCode } from './operand.js';

/**
 * An operand that branches of code assign; it is NULL unless one does. The assignments are written only by `finish`,
 * once the cheapest form that they all share is known.
 */
export class Outcome {
  private readonly declarations: Fragment;
  private readonly assignments: { readonly place: Fragment; readonly operand: Operand }[] = [];

  constructor(
    private readonly g: CodeWriter,
    private readonly type: DataType,
  ) {
    this.declarations = g.placeholder();
  }

  /** At most one assignment may run. */
  set(operand: Operand): void {
    this.assignments.push({ place: this.g.placeholder(), operand });
  }

  /** `certain` says that every way through the code assigns something that is not a NULL literal. */
  finish(certain = false): Operand {
    const { g, type, assignments } = this;
    const operands = assignments.map(({ operand }) => operand);
    const holder = g.within(this.declarations, () => declareHolder(g, type, operands, certain));
    for (const { place, operand } of assignments) g.within(place, () => assignHolder(g, holder, operand));
    return holder;
  }
}

/** Variables that can take any of the operands, in the cheapest form that those share. They start as NULL. */
export function declareHolder(g: CodeWriter, type: DataType, given: readonly Operand[], certain: boolean): Operand {
  const operands = given.filter(({ isNull }) => isNull !== 'true');
  if (operands.length === 0) return literalOperand(type, null);
  const isNull = certain && operands.every((each) => each.isNull === 'false') ? 'false' : g.variable('true');
  const [first] = operands;
  const storage = storageOf(type);
  if (
    first.form === 'slot' &&
    storage.layout !== 'fixed' &&
    operands.every((each) => each.form === 'slot' && each.column === first.column)
  )
    return { type, isNull, form: 'slot', column: first.column, row: g.variable('0') };
  if (operands.every(({ form }) => form === 'place'))
    return { type, isNull, form: 'place', bytes: g.variable('null'), root: g.variable('0'), at: g.variable('0') };
  if (storage.layout === 'bytes' && operands.every(({ form }) => form !== 'value'))
    return { type, isNull, form: 'span', bytes: g.variable('null'), start: g.variable('0'), end: g.variable('0') };
  if (storage.layout === 'struct' && operands.every((each) => each.form === 'fields')) {
    const sources = (i: number) => operands.map(({ fields }) => fields[i]);
    const fields = storage.fields.map((field, i) => declareHolder(g, field.type, sources(i), false));
    return { type, isNull, form: 'fields', fields };
  }
  return { type, isNull, form: 'value', code: g.variable(blankCode(type)) };
}

/** Gives a holder that is still NULL the value of an operand like those that it was declared for. */
export function assignHolder(g: CodeWriter, holder: Operand, operand: Operand): void {
  g.when(not(operand.isNull), () => {
    if (holder.isNull !== 'false') g.line(`${holder.isNull} = false;`);
    if (holder.form === 'value') g.line(`${holder.code} = ${valueCode(g, operand)};`);
    else if (holder.form === 'slot' && operand.form === 'slot') g.line(`${holder.row} = ${operand.row};`);
    else if (holder.form === 'span') {
      const { bytes, start, end } = spanOf(g, operand);
      g.line(`${holder.bytes} = ${bytes}; ${holder.start} = ${start}; ${holder.end} = ${end};`);
    } else if (holder.form === 'place' && operand.form === 'place') {
      g.line(`${holder.bytes} = ${operand.bytes}; ${holder.root} = ${operand.root}; ${holder.at} = ${operand.at};`);
    } else if (holder.form === 'fields' && operand.form === 'fields') {
      for (const [i, field] of holder.fields.entries()) assignHolder(g, field, operand.fields[i]);
    }
  });
}
