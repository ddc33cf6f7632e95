import type { CheckReport, FailingElement, FailingRow, RuleReport } from '../api/check-report.js';
import { printable } from '../display/printable.js';
import { counted, grouped, type Style } from '../display/style.js';

const LONGEST_VALUE = 100;

export function textReport(
  { ok, strict, rowCount, rules }: CheckReport,
  input: string,
  { bold, dim, green, red }: Style,
): string {
  const lines = rules.flatMap((rule) => [
    `${rule.ok ? green('PASS') : red('FAIL')}  ${bold(oneLine(rule.name))}${rule.condition && rule.condition !== rule.name ? dim(`: ${oneLine(rule.condition)}`) : ''}`,
    ...[tally(rule), ...exampleLines(rule, strict)].map((line) => `      ${line}`),
  ]);
  const failed = rules.filter((rule) => !rule.ok).length;
  const verdict = ok
    ? `${counted(rules.length, 'rule')} passed`
    : `${failed} of ${counted(rules.length, 'rule')} failed`;
  return `${lines.join('\n')}\n\n${(ok ? green : red)(verdict)} on ${counted(rowCount, 'row')} of ${printable(input)}.\n`;
}

export const jsonReport = (report: CheckReport) =>
  `${JSON.stringify(report, jsonValue, 2).replace(/.+/g, (line) => printable(line))}\n`;

export function junitReport({ strict, rules }: CheckReport, input: string): string {
  const totals = `tests="${rules.length}" failures="${rules.filter(({ ok }) => !ok).length}" errors="0"`;
  const cases = rules.flatMap((rule) => {
    const details = [oneLine(rule.condition ?? rule.name), ...exampleLines(rule, strict)].map(xml).join('\n');
    return [
      `    <testcase classname="${xml(input)}" name="${xml(oneLine(rule.name))}">`,
      rule.ok
        ? `      <system-out>${tally(rule)}</system-out>`
        : `      <failure message="${tally(rule)}">${details}</failure>`,
      '    </testcase>',
    ];
  });
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    `<testsuites name="partwise check" ${totals}>`,
    `  <testsuite name="${xml(input)}" ${totals}>`,
    ...cases,
    '  </testsuite>',
    '</testsuites>\n',
  ].join('\n');
}

const ENTITIES: Readonly<Record<string, string>> = { '<': '&lt;', '>': '&gt;', '&': '&amp;', '"': '&quot;' };

/** XML 1.0 has no way to hold control characters, lone surrogates or these two non-characters. */
const xml = (text: string) =>
  printable(text).replace(/[<>&"\ufffe\uffff\p{Cs}]/gu, (each) => ENTITIES[each] ?? '\ufffd');

const oneLine = (text: string) => printable(text.replace(/\s*\n\s*/g, ' '));

const tally = ({ passed, failed, nulls }: RuleReport) =>
  `${grouped(passed)} passed, ${grouped(failed)} failed, ${grouped(nulls)} NULL`;

function exampleLines({ examples, failed, nulls }: RuleReport, strict: boolean): string[] {
  const more = failed + (strict ? nulls : 0) - examples.length;
  return [...examples.map(exampleLine), ...(more > 0 && examples.length > 0 ? [`and ${grouped(more)} more`] : [])];
}

function exampleLine({ file, line, row, result, values, element }: FailingRow): string {
  const place = line === undefined ? `${file === undefined ? '' : `${file}, `}row ${row}` : `${file}:${line}`;
  const read = Object.entries(values)
    .map(([name, value]) => `${name} = ${shortened(value)}`)
    .join(', ');
  const cause = element ? `${elementText(element)} (${read})` : read;
  return printable(`${place}: ${cause}${result === null ? ' gives NULL' : ''}`);
}

const elementText = ({ array, index, value, element }: FailingElement): string =>
  `${array}[${index}]${element ? (/^(\.|$)/.test(element.array) ? '' : ', ') + elementText(element) : ` = ${shortened(value)}`}`;

function shortened(value: unknown): string {
  const text = valueText(value);
  return text.length > LONGEST_VALUE ? `${text.slice(0, LONGEST_VALUE).replace(/\p{Cs}$/u, '')}…` : text;
}

function valueText(value: unknown): string {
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

/** What JSON would lose or refuse becomes a string; a map is an object. */
function jsonValue(_: string, value: unknown): unknown {
  if (typeof value === 'bigint' || (typeof value === 'number' && !Number.isFinite(value))) return String(value);
  if (value instanceof Uint8Array) return Buffer.from(value).toString('base64');
  if (!(value instanceof Map)) return value;
  return Object.fromEntries([...value].map(([key, each]) => [typeof key === 'string' ? key : valueText(key), each]));
}
