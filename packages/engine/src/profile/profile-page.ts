import type { PathProfile, Profile } from '../api/profile-report.js';
import { printable } from '../display/printable.js';
import { grouped } from '../display/style.js';
import { shortened } from '../display/value-text.js';
import { html } from '../report/markup.js';
import { wholePage } from '../report/whole-page.js';
import { cellsOf, driftLines, HEADINGS, summaryOf, typeText } from './describe-profile.js';

const STYLE = html`<style>
.paths { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(100%, 250px), 1fr)); gap: 12px; margin-top: 16px; }
.path { border: 1px solid var(--line); border-radius: 6px; padding: 10px 12px; min-width: 0; }
.path h2 { margin: 0; }
.path h2 span { font-weight: 400; }
.histogram { display: flex; align-items: end; gap: 1px; height: 44px; margin-top: 8px; border-bottom: 1px solid var(--line); }
.histogram div { flex: 1; max-width: 25%; background: hsl(212 62% 48%); }
.caption { font-size: 12px; }
dl { display: grid; grid-template-columns: auto 1fr; gap: 1px 10px; margin: 8px 0 0; }
dt { white-space: nowrap; }
dd { margin: 0; }
.drift { border-left: 3px solid var(--warn); padding-left: 8px; margin: 8px 0 0; }
</style>`;

export const profilePage = (profile: Profile, input: string): string =>
  wholePage(
    'Partwise profile',
    printable(summaryOf(profile, input)),
    html`<div class="paths">${profile.paths.map(card)}</div>`,
    STYLE,
  );

function card(profile: PathProfile) {
  const figures = cellsOf(profile).map(
    (cell, i) => cell !== '' && html`<dt class="soft">${HEADINGS[i]}</dt><dd>${printable(cell)}</dd>`,
  );
  const drift = driftLines(profile).map((line) => html`<p class="drift">${printable(line)}</p>`);
  return html`<section class="path"><h2>${printable(profile.path)} <span class="soft">${typeText(profile)}</span></h2>
${drift}${histogram(profile)}<dl>${figures}</dl></section>`;
}

/** A few labels say more by their own counts than by their lengths. */
function histogram({ histogram: counts, commonest = [], distinct, quantiles, length, count, nulls }: PathProfile) {
  const byValue = !quantiles && commonest.length > 0 && (!counts || commonest.length === distinct);
  const [caption, bars] = byValue
    ? ['commonest values', commonest.map(({ value, count }) => ({ label: `${shortened(value)}: `, count }))]
    : counts
      ? [
          length ? 'lengths, least to greatest' : 'values, least to greatest',
          counts.map((count) => ({ label: '', count })),
        ]
      : ['present, and NULL', [count - nulls, nulls].map((count) => ({ label: '', count }))];
  const highest = Math.max(1, ...bars.map(({ count }) => count));
  const bar = ({ label, count }: (typeof bars)[number]) =>
    html`<div style="height:${count > 0 ? Math.max(2, (100 * count) / highest) : 0}%" title="${printable(label)}${grouped(count)}"></div>`;
  return html`<div class="histogram" role="img" aria-label="${caption}">${bars.map(bar)}</div><div class="caption soft">${caption}</div>`;
}
