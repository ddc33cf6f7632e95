// The values in a report, which are as `collect` gives them.
import { printable } from './printable.js';

const LONGEST_VALUE = 100;

export function shortened(value: unknown, longest = LONGEST_VALUE): string {
  const text = valueText(value);
  return text.length > longest ? `${text.slice(0, longest).replace(/\p{Cs}$/u, '')}…` : text;
}

export function valueText(value: unknown): string {
  if (value === null) return 'NULL';
  if (typeof value === 'string') return `'${value.replace(/['\\]/g, '\\$&')}'`;
  if (typeof value !== 'object') return String(value);
  if (value instanceof Date) return value.toISOString();
  if (value instanceof Uint8Array) return `X'${Buffer.from(value).toString('hex')}'`;
  if (Array.isArray(value)) return `[${value.map(valueText).join(', ')}]`;
  if (value instanceof Map) return `{${[...value].map((entry) => entry.map(valueText).join(' -> ')).join(', ')}}`;
  return `{${Object.entries(value)
    .map(([name, field]) => `${name}: ${valueText(field)}`)
    .join(', ')}}`;
}

export const jsonText = (report: object) =>
  `${JSON.stringify(report, jsonValue, 2).replace(/.+/g, (line) => printable(line))}\n`;

/** What JSON would lose or refuse becomes a string; a map is an object. */
function jsonValue(_: string, value: unknown): unknown {
  if (typeof value === 'bigint' || (typeof value === 'number' && !Number.isFinite(value))) return String(value);
  if (value instanceof Uint8Array) return Buffer.from(value).toString('base64');
  if (!(value instanceof Map)) return value;
  return Object.fromEntries([...value].map(([key, each]) => [typeof key === 'string' ? key : valueText(key), each]));
}
