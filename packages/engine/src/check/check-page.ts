import type { CheckReport, FailingElement, FailingRow, RuleReport } from '../api/check-report.js';
import { printable, printableLines } from '../display/printable.js';
import { shortened } from '../display/value-text.js';
import { html, type Markup } from '../report/markup.js';
import { wholePage } from '../report/whole-page.js';
import { detailsOf, notesOf, placeText, statusOf, tallyOf, verdictOf } from './describe-check.js';

const STYLE = html`<style>
.rule { border-top: 1px solid var(--line); margin-top: 14px; }
.rule h2 { margin: 12px 0 6px; }
.rule pre { margin: 6px 0; padding: 6px 10px; }
.status { display: inline-block; width: 4.2em; margin-right: 8px; border-radius: 4px; color: white; font-size: 12px; line-height: 20px; text-align: center; }
.PASS { background: hsl(150 62% 30%); }
.WARN { background: var(--warn); }
.FAIL { background: hsl(2 68% 46%); }
.shares { display: flex; height: 4px; margin: 4px 0 6px; background: var(--line); }
.shares div { min-width: 2px; }
.detail { margin: 3px 0; }
code { font-size: 13px; }
mark { background: hsl(2 80% 55% / 0.28); color: inherit; border-radius: 3px; padding: 0 2px; font-weight: 600; }
</style>`;

/** The elements shown on each side of a failing one. */
const NEIGHBOURS = 3;

export function checkPage(report: CheckReport, input: string): string {
  const summary = printable([verdictOf(report, input), ...notesOf(report)].join(' '));
  return wholePage('Partwise check', summary, html`${report.rules.map((rule) => section(rule, report.strict))}`, STYLE);
}

function section(rule: RuleReport, strict: boolean): Markup {
  const { name, condition, passed, failed, nulls, measured } = rule;
  const status = statusOf(rule);
  const share = (count: number, kind: string) =>
    count > 0 && html`<div class="${kind}" style="width:${(100 * count) / (passed + failed + nulls)}%"></div>`;
  const details = detailsOf(rule, strict).map(
    ({ text, example }) => html`<div class="detail">${example ? failingRow(example) : printable(text)}</div>`,
  );
  return html`<section class="rule"><h2><span class="status ${status}">${status}</span>${printable(name)}</h2>
${condition !== undefined && condition !== name && html`<pre>${printableLines(condition)}</pre>`}
<div class="soft">${printable(tallyOf(rule))}</div>
${!measured && html`<div class="shares">${share(passed, 'PASS')}${share(failed, 'FAIL')}</div>`}${details}</section>`;
}

function failingRow(row: FailingRow): Markup {
  const { values, element, result } = row;
  const column = element?.array.split('.')[0].toLowerCase();
  const read = Object.entries(values).map(([name, value], i) => {
    const isAtFault = element !== undefined && name.toLowerCase() === column;
    const shown = isAtFault ? marked(value, element.array.split('.').slice(1), element) : undefined;
    return { shown, markup: html`${i > 0 && ', '}${printable(name)} = ${shown ?? plain(value)}` };
  });
  // An array that the rule computed is in none of the columns.
  const apart =
    element &&
    !read.some(({ shown }) => shown) &&
    html`; ${printable(element.array)}[${element.index}] = <mark>${plain(element.value)}</mark>`;
  return html`<span class="soft">${printable(placeText(row))}</span> <code>${read.map(({ markup }) => markup)}${apart}${result === null && ' gives NULL'}</code>`;
}

const plain = (value: unknown) => printable(shortened(value));

/** The value with the element marked, in the array to which `fields` lead. Undefined if they lead to none. */
function marked(value: unknown, fields: readonly string[], element: FailingElement): Markup | undefined {
  if (fields.length > 0) {
    const entries = typeof value === 'object' && value !== null ? Object.entries(value) : [];
    const at = entries.findIndex(([name]) => name.toLowerCase() === fields[0].toLowerCase());
    const inner = at < 0 ? undefined : marked(entries[at][1], fields.slice(1), element);
    const parts = entries.map(
      ([name, each], i) => html`${i > 0 && ', '}${printable(name)}: ${i === at ? inner : plain(each)}`,
    );
    return inner && html`{${parts}}`;
  }
  if (!Array.isArray(value)) return undefined;
  const { index, element: next } = element;
  const [outer, ...way] = next?.array.split('.') ?? [];
  const culprit =
    (next && outer === '' && marked(value[index], way, next)) || html`<mark>${plain(value[index])}</mark>`;
  const [start, end] = [Math.max(0, index - NEIGHBOURS), index + 1 + NEIGHBOURS];
  const before = value.slice(start, index).map((each) => `${plain(each)}, `);
  const after = value.slice(index + 1, end).map((each) => `, ${plain(each)}`);
  return html`[${start > 0 && '…, '}${before}${culprit}${after}${end < value.length && ', …'}]`;
}
