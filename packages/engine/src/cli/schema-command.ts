import { basename } from 'node:path';
import { type DataType, type Schema, schemaToDdl, typeName } from '#planner/types/data-type';
import { printableLines } from '../display/printable.js';
import { type Arguments, usageError } from './arguments.js';
import { FORMATS } from './flags.js';
import { printRows } from './print-rows.js';
import { print } from './terminal.js';
import type { Workspace } from './workspace.js';

export async function schemaCommand(args: Arguments, workspace: Workspace): Promise<void> {
  const format = args.has('typescript') ? 'typescript' : (args.format(FORMATS.schema) ?? 'table');
  if (args.operands.length === 0) throw usageError('Give the file to describe.');
  const schema = await workspace.read(args.operands).schema();
  if (format === 'ddl') return print(printableLines(`${schemaToDdl(schema)}\n`));
  if (format === 'typescript') return print(printableLines(rowInterface(interfaceName(args.operands[0]), schema)));
  const rows = schema.map(({ name, type, nullable }) => [name, typeName(type), nullable]);
  const frame = workspace.session.fromRows(rows, 'name string, type string, nullable boolean');
  await printRows(frame, { format, maxRows: rows.length });
}

/** `order-items.csv` gives `OrderItemsRow`. */
function interfaceName(path: string): string {
  const words =
    basename(path)
      .split('.')[0]
      .match(/[a-z][a-z\d]*/gi) ?? [];
  return `${words.map((word) => word[0].toUpperCase() + word.slice(1)).join('')}Row`;
}

const rowInterface = (name: string, schema: Schema) =>
  `export interface ${name} {\n${schema.map((field) => `  ${property(field)};\n`).join('')}}\n`;

const property = ({ name, type, nullable }: Schema[number]) =>
  `${/^[A-Za-z_$][\w$]*$/.test(name) ? name : JSON.stringify(name)}: ${orNull(type, nullable)}`;

const orNull = (type: DataType, nullable: boolean) =>
  collectedType(type) + (nullable && type.kind !== 'void' && type.kind !== 'variant' ? ' | null' : '');

/** The type of the values that `collect` gives. */
function collectedType(type: DataType): string {
  switch (type.kind) {
    case 'void':
      return 'null';
    case 'boolean':
      return 'boolean';
    case 'tinyint':
    case 'smallint':
    case 'int':
    case 'bigint':
    case 'float':
    case 'double':
      return 'number';
    case 'binary':
      return 'Uint8Array';
    case 'variant':
      return 'unknown';
    case 'timestamp':
      return 'Date';
    case 'calendarInterval':
      return '{ months: number; days: number; microseconds: number }';
    case 'array':
      return type.containsNull && type.element.kind !== 'variant'
        ? `(${orNull(type.element, true)})[]`
        : `${collectedType(type.element)}[]`;
    case 'map':
      return `Map<${collectedType(type.key)}, ${orNull(type.value, type.valueContainsNull)}>`;
    case 'struct':
      return `{ ${type.fields.map(property).join('; ')} }`;
    case 'unreadable':
      return 'never';
    case 'decimal':
    case 'string':
    case 'date':
    case 'timestamp_ntz':
    case 'yearMonthInterval':
    case 'dayTimeInterval':
      return 'string';
  }
}
