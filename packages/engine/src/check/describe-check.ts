// The words of a check's report, which its text, JUnit and HTML forms share.
import type {
  CheckReport,
  FailingElement,
  FailingRow,
  RowPlace,
  RuleReport,
  SchemaProblem,
} from '../api/check-report.js';
import { counted, grouped } from '../display/style.js';
import { shortened } from '../display/value-text.js';

/** A line under a rule: a remark, or a failing row. */
export interface Detail {
  readonly text: string;
  readonly example?: FailingRow;
}

export const statusOf = ({ ok, severity }: RuleReport) => (ok ? 'PASS' : severity === 'warn' ? 'WARN' : 'FAIL');

export const allowanceOf = ({ allow }: RuleReport) =>
  allow && ('rows' in allow ? String(allow.rows) : `${allow.percent}%`);

export function tallyOf(rule: RuleReport): string {
  const { passed, failed, nulls, measured, allow } = rule;
  if (measured) return valuesText(measured) + (nulls > 0 ? ' gives NULL' : '');
  const tally = `${grouped(passed)} passed, ${grouped(failed)} failed, ${grouped(nulls)} NULL`;
  return allow ? `${tally}; ${allowanceOf(rule)} allowed` : tally;
}

export function detailsOf(rule: RuleReport, strict: boolean): Detail[] {
  const { examples, failed, nulls, warning, duplicates, problems, unlisted = [] } = rule;
  const broken = failed + (strict ? nulls : 0);
  const remarks = [warning, unlisted.length > 0 && `Not in the schema, and allowed: ${unlisted.join(', ')}`];
  const closing = remarks.flatMap((text) => (text ? { text } : []));
  if (problems) return [...problems.flatMap(problemDetails), ...closing];
  if (!duplicates?.length) return [...exampleDetails(examples, broken), ...closing];
  const keys = duplicates.map(({ values, count, places }) => ({
    text: `${valuesText(values)} in ${counted(count, 'row')}: ${places.map(placeText).join('; ')}${count > places.length ? '; …' : ''}`,
  }));
  const withNulls = examples.filter(({ result }) => result === null);
  const shown = duplicates.reduce((sum, { count }) => sum + count, withNulls.length);
  return [...keys, ...withNulls.map(exampleDetail), ...more(broken - shown)];
}

export function verdictOf({ ok, rules, rowCount }: CheckReport, input: string): string {
  const count = (status: string) => rules.filter((rule) => statusOf(rule) === status).length;
  const all = counted(rules.length, 'rule');
  const outcome = ok
    ? `${count('WARN') > 0 ? `${count('PASS')} of ` : ''}${all} passed`
    : `${count('FAIL')} of ${all} failed`;
  const warned = count('WARN') > 0 ? `, and ${count('WARN')} warned,` : '';
  return `${outcome}${warned} on ${counted(rowCount, 'row')} of ${input}.`;
}

/** What became of the records. */
export function notesOf({ malformed, written }: CheckReport): string[] {
  const outputs = Object.entries(written ?? {}).map(([which, count]) => counted(count, `${which} row`));
  return [
    ...(malformed ? [`${counted(malformed, 'record')} ${malformed === 1 ? 'was' : 'were'} malformed.`] : []),
    ...(written ? [`Wrote ${outputs.join(' and ')}.`] : []),
  ];
}

export const placeText = ({ file, line, row }: RowPlace) =>
  line === undefined ? `${file === undefined ? '' : `${file}, `}row ${row}` : `${file}:${line}`;

function problemDetails({ path, kind, expected, count, examples }: SchemaProblem): Detail[] {
  if (kind === 'missing') return [{ text: `${path} is missing` }];
  const text = `${path} ${kind === 'null' ? 'is NULL' : `does not fit ${expected}`} in ${counted(count, 'row')}`;
  return [{ text }, ...exampleDetails(examples, count)];
}

const more = (count: number) => (count > 0 ? [{ text: `and ${grouped(count)} more` }] : []);

const exampleDetails = (examples: readonly FailingRow[], count: number) =>
  examples.length > 0 ? [...examples.map(exampleDetail), ...more(count - examples.length)] : [];

function exampleDetail(example: FailingRow): Detail {
  const { result, values, element } = example;
  const cause = element ? `${elementText(element)} (${valuesText(values)})` : valuesText(values);
  return { text: `${placeText(example)}: ${cause}${result === null ? ' gives NULL' : ''}`, example };
}

const valuesText = (values: FailingRow['values']) =>
  Object.entries(values)
    .map(([name, value]) => `${name} = ${shortened(value)}`)
    .join(', ');

const elementText = ({ array, index, value, element }: FailingElement): string =>
  `${array}[${index}]${element ? (/^(\.|$)/.test(element.array) ? '' : ', ') + elementText(element) : ` = ${shortened(value)}`}`;
