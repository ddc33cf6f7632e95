import type { JobMetrics, OperatorMetrics, StageMetrics } from '../backend/metrics.js';
import { grouped } from '../display/style.js';
import { showBytes, showTime, summaryOf } from './figures.js';
import { html, type Markup } from './markup.js';
import { stageGraph } from './stage-graph.js';
import { stageColour } from './style.js';
import { timeline } from './timeline.js';
import { wholePage } from './whole-page.js';

export interface JobReport {
  readonly sql: string | undefined;
  /** As `explain` prints it. */
  readonly plan: string;
  readonly metrics: JobMetrics;
}

export const jobPage = ({ sql, plan, metrics }: JobReport): string =>
  wholePage(
    'Partwise job',
    summaryOf(metrics),
    html`${sql !== undefined && html`<pre id="query">${sql}</pre>`}
<h2>Stages</h2><div class="scroll">${stageGraph(metrics.stages)}</div>
<h2>Tasks by worker</h2>${timeline(metrics)}
${metrics.stages.map((stage) => stageTable(stage, metrics.busyMs))}
<details><summary>The plan as text</summary><pre>${plan}</pre></details>`,
  );

function stageTable({ id, tasks, operators, spilledBytes }: StageMetrics, jobMs: number): Markup {
  const times = tasks.flatMap(({ finished, busyMs }) => (finished ? busyMs : [])).sort((a, b) => a - b);
  const notes = [
    times.length > 1 &&
      ` · median task ${showTime(times[(times.length - 1) >> 1])}, slowest ${showTime(times[times.length - 1])}`,
    spilledBytes > 0 && ` · spilled ${showBytes(spilledBytes)}`,
  ];
  const row = ({ name, details, depth, rows, busyMs, path }: OperatorMetrics) =>
    html`<tr><td style="padding-left:${8 + 14 * Math.min(depth, 20)}px">${name} <span class="soft">${details}</span></td>
<td>${path}</td><td class="figure">${grouped(rows)}</td><td class="figure">${showTime(busyMs)}
<div class="bar" style="width:${(100 * busyMs) / (jobMs || 1)}%;background:${stageColour(id)}"></div></td></tr>`;
  return html`<h2><span class="swatch" style="background:${stageColour(id)}"></span>Stage ${id}<span class="soft">${notes}</span></h2>
<table><tr><th>Operator</th><th>Path</th><th class="figure">Rows</th><th class="figure">Time</th></tr>${operators.map(row)}</table>`;
}
