import type { StageMetrics } from '../backend/metrics.js';
import { counted } from '../display/style.js';
import { showBytes, showTime } from './figures.js';
import { html, type Markup } from './markup.js';
import { stageColour } from './style.js';

const [WIDTH, HEIGHT, GAP_X, GAP_Y] = [190, 68, 90, 16];

interface Place {
  readonly x: number;
  readonly y: number;
}

/** Rows flow from left to right. Each stage stands one column before its reader, level with its own first input. */
function layOut(stages: readonly StageMetrics[]): Map<number, Place> {
  const byId = new Map(stages.map((stage) => [stage.id, stage]));
  const cells = new Map<number, { depth: number; row: number }>();
  let rows = 0;
  const place = (id: number, depth: number) => {
    const before = rows;
    cells.set(id, { depth, row: rows });
    for (const input of byId.get(id)?.inputs ?? []) if (!cells.has(input)) place(input, depth + 1);
    if (rows === before) rows++;
  };
  for (const { id } of stages.toReversed()) if (!cells.has(id)) place(id, 0);
  const deepest = Math.max(...[...cells.values()].map(({ depth }) => depth));
  return new Map(
    [...cells].map(([id, { depth, row }]) => [
      id,
      { x: (deepest - depth) * (WIDTH + GAP_X), y: row * (HEIGHT + GAP_Y) },
    ]),
  );
}

export function stageGraph(stages: readonly StageMetrics[]): Markup {
  const places = layOut(stages);
  const at = (id: number) => places.get(id) ?? { x: 0, y: 0 };
  const extent = (axis: keyof Place) => Math.max(0, ...[...places.values()].map((place) => place[axis])) + 2;
  const edges = stages.flatMap(({ id, inputs }) =>
    stages.filter((input) => inputs.includes(input.id)).map((input) => edge(at(input.id), at(id), input.shuffleBytes)),
  );
  const [width, height] = [extent('x') + WIDTH, extent('y') + HEIGHT];
  return html`<svg width="${width}" height="${height}" viewBox="-1 -1 ${width} ${height}" role="img" aria-label="Stages">
${edges}${stages.map((stage) => box(stage, at(stage.id)))}</svg>`;
}

const box = ({ id, partitions, rows, busyMs, operators }: StageMetrics, { x, y }: Place) =>
  html`<g class="stage" transform="translate(${x} ${y})">
<title>${operators
    .map(({ name }) => name)
    .reverse()
    .join(' → ')}</title>
<rect width="${WIDTH}" height="${HEIGHT}" rx="6" fill="${stageColour(id)}" fill-opacity="0.12" stroke="${stageColour(id)}"/>
<text class="name" x="12" y="20">Stage ${id}</text>
<text x="12" y="39">${counted(partitions, 'task')}, ${showTime(busyMs)}</text>
<text x="12" y="56">${counted(rows, 'row')} out</text></g>`;

function edge(from: Place, to: Place, bytes: number): Markup {
  const [x1, y1, x2, y2] = [from.x + WIDTH, from.y + HEIGHT / 2, to.x, to.y + HEIGHT / 2];
  const bend = x2 - 24;
  return html`<path class="edge" d="M${x1} ${y1}H${bend}V${y2}H${x2 - 6}"/><path class="arrow" d="M${x2} ${y2}l-8 -4v8z"/>
<text x="${x1 + 6}" y="${y1 - 6}">${showBytes(bytes)}</text>`;
}
