import { html, type Markup } from './markup.js';
import { STYLE } from './style.js';

/** One page that needs no other file and runs no script. `style` adds to that of all pages. */
export const wholePage = (title: string, summary: string, body: Markup, style?: Markup): string =>
  html`<!doctype html>
<html lang="en"><head><meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title}</title>${STYLE}${style}</head><body>
<h1>${title}</h1><div class="soft">${summary}</div>
${body}
</body></html>
`.source;
