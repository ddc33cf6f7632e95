import { html } from './markup.js';

/** Hues a golden angle apart stay distinct however many stages there are. */
export const stageColour = (id: number) => `hsl(${(212 + id * 137.5) % 360} 62% 48%)`;

export const STYLE = html`<style>
:root { color-scheme: light dark; --line: #8884; --faint: #8882; --soft: color-mix(in srgb, CanvasText 65%, Canvas); }
:root { --warn: hsl(32 90% 38%); }
body { font: 14px/1.45 system-ui, sans-serif; max-width: 1100px; margin: 0 auto; padding: 8px 24px 32px; overflow-wrap: anywhere; }
h1 { font-size: 20px; margin-bottom: 4px; }
h2 { font-size: 15px; margin: 24px 0 8px; }
pre { background: var(--faint); border-radius: 6px; padding: 10px 12px; max-height: 22em; overflow: auto; }
pre { white-space: pre-wrap; overflow-wrap: anywhere; }
.soft, th { color: var(--soft); }
.scroll { overflow-x: auto; }
svg text { fill: currentColor; font-size: 12px; }
svg .name { font-weight: 600; }
svg .edge { fill: none; stroke: var(--soft); stroke-width: 1.5; }
svg .arrow { fill: var(--soft); }
.lane { display: grid; grid-template-columns: 76px 1fr 70px; gap: 8px; align-items: center; margin-bottom: 4px; }
.track { position: relative; height: 24px; background: var(--faint); }
.task { position: absolute; top: 0; bottom: 0; min-width: 2px; box-sizing: border-box; border-right: 1px solid Canvas; }
.task.unfinished { opacity: 0.35; }
.task:hover { outline: 2px solid CanvasText; z-index: 1; }
.axis { display: flex; justify-content: space-between; font-size: 12px; }
.swatch { display: inline-block; width: 10px; height: 10px; margin-right: 6px; border-radius: 2px; }
table { width: 100%; border-collapse: collapse; table-layout: fixed; }
th, td { padding: 4px 8px; border-bottom: 1px solid var(--line); text-align: left; vertical-align: top; }
th { font-weight: 500; }
th + th { width: 12%; }
.figure { text-align: right; font-variant-numeric: tabular-nums; }
.bar { height: 4px; margin-left: auto; }
details { margin-top: 24px; }
</style>`;
