import type { Call, Expression, Literal, SortKey } from '../plan/expression.js';
import { type DataType, quoteIfNeeded, typeName } from '../types/data-type.js';
import type { Value } from '../types/value.js';

/** Longer lists are cut short: a plan is for reading. */
const MAX_ITEMS = 25;
const DAY_MS = 86_400_000;

const WORD_OPERATORS = new Set(['and', 'or', 'div']);
const POSTFIX_OPERATORS = new Map([
  ['isnull', 'IS NULL'],
  ['isnotnull', 'IS NOT NULL'],
]);

export function showList<Item>(items: readonly Item[], show: (item: Item, index: number) => string): string {
  const shown = items.slice(0, MAX_ITEMS).map((item, i) => show(item, i));
  if (items.length > MAX_ITEMS) shown.push(`... ${items.length - MAX_ITEMS} more`);
  return shown.join(', ');
}

/** An expression as SQL would put it, for people to read. */
export function showExpression(expression: Expression): string {
  switch (expression.kind) {
    case 'literal':
      return showValue(expression.value, expression.type);
    case 'column':
    case 'variable':
      return quoteIfNeeded(expression.name);
    case 'lambda': {
      const parameters = showList(expression.parameters, showExpression);
      return `${expression.parameters.length === 1 ? parameters : `(${parameters})`} -> ${showExpression(expression.body)}`;
    }
    case 'field': {
      const { child, ordinal } = expression;
      return `${showOperand(child)}.${child.type.kind === 'struct' ? quoteIfNeeded(child.type.fields[ordinal].name) : ordinal}`;
    }
    case 'cast':
      return `${expression.mode === 'try' ? 'TRY_CAST' : 'CAST'}(${showExpression(expression.child)} AS ${typeName(expression.type)})`;
    case 'call':
      return showOperator(expression) ?? `${expression.name}(${showList(expression.args, showExpression)})`;
  }
}

export function showSortKey({ expression, descending, nullsFirst }: SortKey): string {
  const nulls = nullsFirst === descending ? ` NULLS ${nullsFirst ? 'FIRST' : 'LAST'}` : '';
  return showExpression(expression) + (descending ? ' DESC' : '') + nulls;
}

const isInfix = ({ name, args }: Call) => args.length >= 2 && (WORD_OPERATORS.has(name) || !/^\w/.test(name));

const isOperator = (call: Call) =>
  isInfix(call) || call.name === 'not' || call.name === 'in' || POSTFIX_OPERATORS.has(call.name);

function showOperator(call: Call): string | undefined {
  if (!isOperator(call)) return undefined;
  const { name, args } = call;
  if (isInfix(call)) return args.map(showOperand).join(` ${name.toUpperCase()} `);
  if (name === 'not') return `NOT ${showOperand(args[0])}`;
  if (name === 'in') return `${showOperand(args[0])} IN (${showList(args.slice(1), showExpression)})`;
  return `${showOperand(args[0])} ${POSTFIX_OPERATORS.get(name)}`;
}

export const showOperand = (expression: Expression) =>
  expression.kind === 'call' && isOperator(expression) ? `(${showExpression(expression)})` : showExpression(expression);

function showValue(value: Literal['value'], type: DataType): string {
  if (value === null) return 'NULL';
  if (typeof value === 'string') return `'${JSON.stringify(value).slice(1, -1).replaceAll("'", "\\'")}'`;
  if (value instanceof Uint8Array)
    return `X'${Array.from(value, (byte) => byte.toString(16).padStart(2, '0')).join('')}'`;
  if (typeof value === 'object') return showNested(value, type);
  switch (type.kind) {
    case 'decimal':
      return String(value).replace(/\d+/, (digits) => withPoint(digits, type.scale));
    case 'date':
      return `DATE '${showInstant(Number(value) * DAY_MS).split(' ')[0]}'`;
    case 'timestamp':
    case 'timestamp_ntz':
      return `${type.kind.toUpperCase()} '${showInstant(Number(value) / 1000)}${type.kind === 'timestamp' ? 'Z' : ''}'`;
    case 'yearMonthInterval':
      return `INTERVAL ${value} MONTHS`;
    case 'dayTimeInterval':
      return `INTERVAL ${Number(value) / 1e6} SECONDS`;
    case 'void':
    case 'unreadable':
    case 'boolean':
    case 'tinyint':
    case 'smallint':
    case 'int':
    case 'bigint':
    case 'float':
    case 'double':
    case 'string':
    case 'binary':
    case 'variant':
    case 'calendarInterval':
    case 'array':
    case 'map':
    case 'struct':
      return String(value);
  }
}

function showNested(items: readonly Value[], type: DataType): string {
  if (type.kind === 'array') return `array(${showList(items, (item) => showValue(item, type.element))})`;
  if (type.kind === 'struct') return `struct(${showList(items, (item, i) => showValue(item, type.fields[i].type))})`;
  if (type.kind !== 'map') return `INTERVAL ${items[0]} MONTHS ${items[1]} DAYS ${items[2]} MICROSECONDS`;
  const entries = items as readonly (readonly Value[])[];
  return `map(${showList(entries, ([key, value]) => `${showValue(key, type.key)}, ${showValue(value, type.value)}`)})`;
}

function withPoint(digits: string, scale: number): string {
  const padded = digits.padStart(scale + 1, '0');
  return scale > 0 ? `${padded.slice(0, -scale)}.${padded.slice(-scale)}` : digits;
}

const showInstant = (milliseconds: number) =>
  new Date(milliseconds)
    .toJSON()
    ?.replace('T', ' ')
    .replace(/(\.000)?Z/, '') ?? `${milliseconds}ms`;
