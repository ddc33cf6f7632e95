// Code that appends results to a column builder, with no JavaScript array or string in between where it can.
import type { Expression } from '#planner/plan/expression';
import { storageOf } from '../../columns/column.js';
import { writeInt64, writeInt128 } from '../../columns/words.js';
import type { Hoisted } from './code-writer.js';
import type { Emitter } from './emitter.js';
import { type Operand, spanOf, valueCode } from './operand.js';

export function appendExpression(g: Emitter, builder: Hoisted, expression: Expression): void {
  if (expression.kind !== 'call' || storageOf(expression.type).layout !== 'list') {
    appendOperand(g, builder, g.evaluate(expression));
    return;
  }
  const sequence = g.sequence(expression);
  g.when(
    sequence.isNull,
    () => g.line(`${builder}.appendNull();`),
    () => {
      sequence.each((element) => appendOperand(g, builder.get('.child'), element));
      g.line(`${builder}.closeRow();`);
    },
  );
}

export function appendOperand(g: Emitter, builder: Hoisted, operand: Operand): void {
  g.when(
    operand.isNull,
    () => g.line(`${builder}.appendNull();`),
    () => appendPresent(g, builder, operand),
  );
}

function appendPresent(g: Emitter, builder: Hoisted, operand: Operand): void {
  const { layout } = storageOf(operand.type);
  if (layout === 'fixed') {
    g.line(`if (${builder}.length === ${builder}.capacity) ${builder}.reserve(1);`);
    storeFixed(g, `${builder}.values`, g.define(`${builder}.length++`), operand);
  } else if (layout === 'bytes' && operand.form === 'value' && operand.type.kind === 'string') {
    g.line(`${builder}.appendString(${operand.code});`);
  } else if (layout === 'bytes') {
    const { bytes, start, end } = spanOf(g, operand);
    g.line(`${builder}.appendBytes(${bytes}, ${start}, ${end});`);
  } else if (operand.form === 'slot') {
    g.line(`${builder}.appendRange(${operand.column}, ${operand.row}, ${operand.row} + 1);`);
  } else if (operand.form === 'fields') {
    for (const [i, field] of operand.fields.entries()) appendOperand(g, builder.get(`.children[${i}]`), field);
    g.line(`${builder}.closeRow();`);
  } else {
    g.line(`${builder}.append(${valueCode(g, operand)});`);
  }
}

/** Stores a fixed-width operand that is not NULL. */
export function storeFixed(g: Emitter, values: string, row: string, operand: Operand): void {
  const storage = storageOf(operand.type);
  const value = valueCode(g, operand);
  if (storage.layout === 'fixed' && storage.width > 1) {
    g.line(`${g.constant(storage.width === 2 ? writeInt64 : writeInt128)}(${values}, ${row}, ${value});`);
  } else {
    g.line(`${values}[${row}] = ${operand.type.kind === 'boolean' ? `${value} ? 1 : 0` : value};`);
  }
}
