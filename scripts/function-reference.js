// Writes docs/functions.md from the registry: `npm run docs`. With `--print` it writes to standard output instead.
import { writeFileSync } from 'node:fs';
import { families } from './load-families.js';

const INTRODUCTION = `# Functions

<!-- Generated from packages/planner/src/functions by \`npm run docs\`. -->

These are Spark 4.1's functions, under Spark's names. \`partwise/functions\` exports them in camelCase.
[sql.md](sql.md) lists each difference from Spark.

A parameter in brackets is optional, and one with \`...\` takes any number of arguments. Each example's result is shown
cast to a string, with ANSI mode on and the time zone UTC. The tests run every example.`;

/** A code span that survives in a table's cell, whatever it holds. */
function code(text) {
  if (text === '') return 'empty';
  return text.includes('`') ? `\`\` ${text} \`\`` : `\`${text}\``;
}

const cell = (text) => text.replaceAll('|', '\\|').replaceAll('\n', ' ');

function usage(name, { parameters }) {
  const names = Object.keys(parameters).map((each) => (each.endsWith('?') ? `[${each.slice(0, -1)}]` : each));
  if (/^\w/.test(name)) return `${name}(${names.join(', ')})`;
  return names.length === 1 ? `${name}${names[0]}` : names.join(` ${name} `);
}

function row([name, signature]) {
  const { doc, aliases = [], example } = signature;
  const also = aliases.length > 0 ? ` Also ${aliases.map(code).join(', ')}.` : '';
  const shown = example ? `${code(example[0])} → ${code(example[1])}` : '';
  return `| ${[code(usage(name, signature)), doc + also, shown].map(cell).join(' | ')} |`;
}

const sections = Object.entries(families)
  .map(([heading, family]) => [heading, Object.entries(family).filter(([, { doc }]) => doc !== undefined)])
  .filter(([, functions]) => functions.length > 0);

const link = (heading) => `[${heading}](#${heading.toLowerCase().replaceAll(' ', '-')})`;
const table = ([heading, functions]) =>
  [`## ${heading}\n`, '| Function | Gives | Example |', '|---|---|---|', ...functions.map(row)].join('\n');
const page = `${[INTRODUCTION, sections.map(([heading]) => link(heading)).join(' ·\n'), ...sections.map(table)].join('\n\n')}\n`;

if (process.argv.includes('--print')) process.stdout.write(page);
else writeFileSync(new URL('../docs/functions.md', import.meta.url), page);
