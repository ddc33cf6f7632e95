import type { CheckReport, RuleReport } from '../api/check-report.js';
import { allowanceOf, detailsOf, notesOf, statusOf, tallyOf, verdictOf } from '../check/describe-check.js';
import { printable } from '../display/printable.js';
import type { Style } from '../display/style.js';

export function textReport(report: CheckReport, input: string, { bold, dim, green, red, yellow }: Style): string {
  const paints = { PASS: green, WARN: yellow, FAIL: red };
  const lines = report.rules.flatMap((rule) => {
    const status = statusOf(rule);
    const condition = rule.condition && rule.condition !== rule.name ? dim(`: ${oneLine(rule.condition)}`) : '';
    return [
      `${paints[status](status)}  ${bold(oneLine(rule.name))}${condition}`,
      ...[tallyOf(rule), ...detailLines(rule, report)].map((line) => `      ${printable(line)}`),
    ];
  });
  return [...lines, '', (report.ok ? green : red)(printable(verdictOf(report, input))), ...notesOf(report), ''].join(
    '\n',
  );
}

export function junitReport(report: CheckReport, input: string): string {
  const { rules, malformed, written } = report;
  const failures = rules.filter((rule) => statusOf(rule) === 'FAIL').length;
  const totals = `tests="${rules.length}" failures="${failures}" errors="0"`;
  const cases = rules.flatMap((rule) => {
    const [status, tally, details] = [statusOf(rule), xml(tallyOf(rule)), detailLines(rule, report).map(xml)];
    return [
      `    <testcase classname="${xml(input)}" name="${xml(oneLine(rule.name))}">`,
      ...properties('      ', { allow: allowanceOf(rule), severity: rule.severity }),
      status === 'FAIL'
        ? `      <failure message="${tally}">${[xml(oneLine(rule.condition ?? rule.name)), ...details].join('\n')}</failure>`
        : `      <system-out>${status === 'WARN' ? 'WARN: ' : ''}${[tally, ...details].join('\n')}</system-out>`,
      '    </testcase>',
    ];
  });
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    `<testsuites name="partwise check" ${totals}>`,
    `  <testsuite name="${xml(input)}" ${totals}>`,
    ...properties('    ', { malformed, ...written }),
    ...cases,
    '  </testsuite>',
    '</testsuites>\n',
  ].join('\n');
}

function properties(indent: string, values: Readonly<Record<string, string | number | undefined>>): string[] {
  const elements = Object.entries(values).flatMap(([name, value]) =>
    value === undefined ? [] : `<property name="${name}" value="${value}"/>`,
  );
  return elements.length > 0 ? [`${indent}<properties>${elements.join('')}</properties>`] : [];
}

const detailLines = (rule: RuleReport, { strict }: CheckReport) => detailsOf(rule, strict).map(({ text }) => text);

const ENTITIES: Readonly<Record<string, string>> = { '<': '&lt;', '>': '&gt;', '&': '&amp;', '"': '&quot;' };

/** XML 1.0 has no way to hold control characters, lone surrogates or these two non-characters. */
const xml = (text: string) =>
  printable(text).replace(/[<>&"\ufffe\uffff\p{Cs}]/gu, (each) => ENTITIES[each] ?? '\ufffd');

const oneLine = (text: string) => printable(text.replace(/\s*\n\s*/g, ' '));
