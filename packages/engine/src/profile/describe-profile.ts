// The words of a profile, which its text and HTML forms share.
import type { PathProfile, Profile } from '../api/profile-report.js';
import { placeText } from '../check/describe-check.js';
import { printable } from '../display/printable.js';
import { counted, grouped, type Style } from '../display/style.js';
import { Ruler } from '../display/text-width.js';
import { shortened } from '../display/value-text.js';

const LONGEST_VALUE = 24;
const COMMONEST_SHOWN = 3;

export const HEADINGS = ['NULL', 'distinct', 'least', 'quartiles', 'greatest', 'length', 'commonest'] as const;

export const typeText = ({ type }: PathProfile) => type.replace(/<.*/s, '');

/** One for each of `HEADINGS`, and empty where a figure does not apply. */
export function cellsOf(profile: PathProfile): string[] {
  const { nullShare, distinct, min, max, quantiles, length, commonest = [], approximate } = profile;
  const mark = (figure: (typeof approximate)[number]) => (approximate.includes(figure) ? '~' : '');
  // Dates and decimals arrive as strings, and are not to be quoted as those.
  const value = (each: unknown) =>
    typeof each === 'string' && profile.type !== 'string'
      ? each
      : each === undefined
        ? ''
        : shortened(each, LONGEST_VALUE);
  return [
    percent(nullShare),
    distinct === undefined ? '' : mark('distinct') + grouped(distinct),
    value(min),
    quantiles ? mark('quantiles') + [quantiles['25%'], quantiles['50%'], quantiles['75%']].map(value).join(', ') : '',
    value(max),
    length ? (length.min === length.max ? `${length.min}` : `${length.min} to ${length.max}`) : '',
    commonest
      .slice(0, COMMONEST_SHOWN)
      .map((each) => `${value(each.value)} (${mark('commonest')}${grouped(each.count)})`)
      .join(', '),
  ];
}

/** It never rounds to none or to all. */
function percent(share: number): string {
  if (share === 0 || share === 1) return `${100 * share}%`;
  return share < 0.001 ? '<0.1%' : share > 0.999 ? '>99.9%' : `${(100 * share).toFixed(1)}%`;
}

const withArticle = (kind: string) => `${/^[aeiou]/.test(kind) ? 'an' : 'a'} ${kind}`;

export const driftLines = ({ path, drift }: PathProfile): string[] =>
  drift?.others.map(({ kind, count, first }) => {
    const amount = counted(count, /[[{]/.test(path) ? 'value' : 'row');
    const place = first ? `, first at ${placeText(first)}` : '';
    return `\`${path}\` is ${withArticle(kind)} in ${amount}${place}. Usually it is ${withArticle(drift.usual)}.`;
  }) ?? [];

export const summaryOf = ({ rowCount, paths }: Profile, input: string) =>
  `${counted(paths.length, 'path')} in ${counted(rowCount, 'row')} of ${input}.` +
  (paths.some(({ approximate }) => approximate.includes('distinct')) ? ' ~ marks an estimate.' : '');

export async function profileText(profile: Profile, input: string, { bold, yellow }: Style): Promise<string> {
  const rows = [
    ['path', 'type', ...HEADINGS],
    ...profile.paths.map((each) => [each.path, typeText(each), ...cellsOf(each)]),
  ];
  const cells = rows.map((row) => row.map(printable));
  const ruler = await new Ruler().prepare(cells.flat());
  const widths = cells[0].map((_, i) => cells.reduce((widest, row) => Math.max(widest, ruler.width(row[i])), 0));
  const [heading, ...lines] = cells.map((row) =>
    row
      .map((cell, i) => cell + ' '.repeat(widths[i] - ruler.width(cell)))
      .join('  ')
      .trimEnd(),
  );
  const drift = profile.paths.flatMap(driftLines).map((line) => yellow(printable(line)));
  return [bold(heading), ...lines, '', ...drift, printable(summaryOf(profile, input)), ''].join('\n');
}
