import type { JobMetrics, TaskMetrics } from '../backend/metrics.js';
import { counted } from '../display/style.js';
import { showBytes, showTime } from './figures.js';
import { html, type Markup } from './markup.js';
import { stageColour } from './style.js';

const TICKS = [0, 0.25, 0.5, 0.75, 1];

/** A lane for each worker, with a bar wherever one of its tasks ran. */
export function timeline({ durationMs, stages, workers }: JobMetrics): Markup {
  const percent = (ms: number) => (100 * ms) / durationMs;
  const bars = (stageId: number, task: TaskMetrics) =>
    task.spans.map(({ startMs, endMs }) => {
      const style = html`left:${percent(startMs)}%;width:${percent(endMs - startMs)}%;background:${stageColour(stageId)}`;
      return html`<div class="task${!task.finished && ' unfinished'}" style="${style}" title="${describe(stageId, task)}"></div>`;
    });
  const lanes = workers.map(({ worker, busyMs }) => {
    const own = stages.map(({ id, tasks }) =>
      tasks.filter((task) => task.worker === worker).map((task) => bars(id, task)),
    );
    return html`<div class="lane"><span>${worker === 0 ? 'In place' : `Worker ${worker}`}</span><div class="track">${own}</div>
<span class="soft">${Math.round(percent(busyMs))}% busy</span></div>`;
  });
  const ticks = TICKS.map((share) => html`<span>${showTime(share * durationMs)}</span>`);
  return html`${lanes}<div class="lane"><span></span><div class="axis soft">${ticks}</div></div>`;
}

const describe = (stageId: number, task: TaskMetrics) =>
  [
    `Stage ${stageId}, partition ${task.partition}${task.attempt > 1 ? `, attempt ${task.attempt}` : ''}`,
    `${showTime(task.busyMs)}, ${task.finished ? `${counted(task.rows, 'row')} out` : 'not finished'}`,
    `Read ${showBytes(task.bytesRead)}, shuffled ${showBytes(task.shuffleBytes)}, spilled ${showBytes(task.spilledBytes)}`,
  ].join('\n');
