import type { Call } from '#planner/plan/expression';
import { type DataType, structType } from '#planner/types/data-type';
import type { Value } from '#planner/types/value';
import { columnOf, createBuilder } from '../../../columns/builder.js';
import type { BytesColumn, Column } from '../../../columns/column.js';
import { decodeUtf8 } from '../../../columns/utf8.js';
import { Printer } from '../../../values/print/printer.js';
import { appendOperand } from '../../emit/append.js';
import { Hoisted } from '../../emit/code-writer.js';
import type { Emitter } from '../../emit/emitter.js';
import { invoke } from '../../emit/kernel.js';
import { type Operand, valueCode } from '../../emit/operand.js';
import { checkStringSize } from '../size-limits.js';
import { contentsOf, ResultBuffer } from '../span-results.js';
import { internalText } from '../strings/internal-text.js';
import { FormatSettings } from './format-settings.js';

/** Prints a column of the call's argument. The result is borrowed until the thread prints again. */
export function jsonPrinter(call: Call, type = call.args[0].type): (column: Column) => BytesColumn {
  const settings = new FormatSettings(call);
  const printer = new Printer(type, {
    timeZone: settings.timeZone,
    patternOf: (kind) => settings.givenPattern(kind),
    omitsNulls: settings.flag('ignoreNullFields', true),
    functionKeys: internalText,
  });
  return (column) => {
    const { offsets, bytes } = printer.json(column);
    for (let row = 0; row < column.length; row++) checkStringSize(offsets[row + 1] - offsets[row]);
    return { layout: 'bytes', type: call.type, length: column.length, validity: column.validity, offsets, bytes };
  };
}

/** Whether an option makes the call's text differ from what `jsonPrinter` gives. */
export const isRearranged = (call: Call) => ['pretty', 'sortKeys'].some((name) => new FormatSettings(call).flag(name));

/** For one row, as a column of one. Most batches are printed whole instead: see lanes/column-kernels.ts. */
export function emitToJson(call: Call, g: Emitter): Operand {
  return g.strict(call.args.slice(0, 1), call.type, ([operand]) => {
    if (isRearranged(call)) return invoke(g, call, rearranging(call), [valueCode(g, operand)]);
    const [builder, out, print] = [createBuilder(operand.type), new ResultBuffer(), jsonPrinter(call)];
    const printRow = () => {
      const { bytes } = print(builder.view());
      out.reset();
      out.append(bytes, 0, bytes.length);
    };
    g.line(`${g.constant(builder)}.reset();`);
    appendOperand(g, new Hoisted(g, g.constant(builder)), operand);
    g.mayRaise(`${g.constant(printRow)}()`);
    return contentsOf(g, g.constant(out), call.type);
  });
}

function rearranging(call: Call): (value: Value) => string {
  const settings = new FormatSettings(call);
  const given = call.args[0].type;
  const { type, sort } = settings.flag('sortKeys') ? byKeys(given) : { type: given, sort: (value: Value) => value };
  const [print, isPretty] = [jsonPrinter(call, type), settings.flag('pretty')];
  return (value) => {
    const text = decodeUtf8(print(columnOf(type, [sort(value)])).bytes);
    return isPretty ? indent(text) : text;
  };
}

const compareText = (a: string, b: string) => (a < b ? -1 : a > b ? 1 : 0);

/** The type with its fields in order of name, and how to make its values, with their maps in order of key. */
function byKeys(type: DataType): { type: DataType; sort(value: Value): Value } {
  const nested = (sorted: DataType, sort: (members: Value[]) => Value) => ({
    type: sorted,
    sort: (value: Value) => (value === null ? null : sort(value as Value[])),
  });
  if (type.kind === 'array') {
    const element = byKeys(type.element);
    return nested({ ...type, element: element.type }, (elements) => elements.map(element.sort));
  }
  if (type.kind === 'map') {
    const value = byKeys(type.value);
    return nested({ ...type, value: value.type }, (entries) =>
      (entries as Value[][])
        .map((entry) => [entry[0], value.sort(entry[1])])
        .sort(([a], [b]) => compareText(internalText(a, type.key), internalText(b, type.key))),
    );
  }
  if (type.kind !== 'struct') return { type, sort: (value) => value };
  const fields = type.fields
    .map((field, ordinal) => ({ ...field, ...byKeys(field.type), ordinal }))
    .sort((a, b) => compareText(a.name, b.name));
  return nested(structType(fields), (values) => fields.map(({ sort, ordinal }) => sort(values[ordinal])));
}

/** As Jackson does: each field on a line of its own, and an array's elements on one. */
function indent(json: string): string {
  const open: string[] = [];
  const gap = () => (open.at(-1) === '[' ? ' ' : `\n${'  '.repeat(open.filter((mark) => mark === '{').length)}`);
  return json.replace(/"[^"\\]*(?:\\.[^"\\]*)*"|\{\}|\[\]|[{}[\],:]/g, (token) => {
    if (token[0] === '"') return token;
    if (token.length === 2) return `${token[0]} ${token[1]}`;
    if (token === ':') return ' : ';
    if (token === '{' || token === '[') open.push(token);
    if (token !== '}' && token !== ']') return token + gap();
    const lead = token === ']' ? ' ' : gap().slice(0, -2);
    open.pop();
    return lead + token;
  });
}
