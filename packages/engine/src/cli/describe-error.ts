import type { Origin } from '#planner/errors';
import { maskSecrets } from '#planner/mask-secrets';
import { asPartwiseError } from '#worker/entry/tasks';
import { printable, printableLines } from '../display/printable.js';
import { styleFor } from '../display/style.js';
import { Ruler } from '../display/text-width.js';
import { USAGE } from './arguments.js';

/** How much of a long line is shown on each side of the fault's start. */
const CONTEXT = 60;

/** The message, then the query's line with carets under the fault. A stack only under `PARTWISE_DEBUG`. */
export async function describeError(thrown: unknown): Promise<string> {
  const error = asPartwiseError(thrown);
  const { red, dim } = styleFor(process.stderr);
  const { reason, context } = error.data;
  if (error.code === USAGE) return `${red('Error:')} ${printableLines(reason)}\nSee partwise --help.`;
  const lines = [`${red('Error:')} ${printableLines(error.message)}`];
  if (context.origin && error.position) {
    const { text, indent, length } = await excerpt(context.origin);
    const number = String(error.position.line);
    lines.push(`${dim(`  ${number} |`)} ${text}`);
    lines.push(`${dim(`  ${' '.repeat(number.length)} |`)} ${' '.repeat(indent)}${red('^'.repeat(length))}`);
  }
  const cause = error.cause instanceof Error ? error.cause : error;
  if (process.env.PARTWISE_DEBUG) lines.push(printableLines(String(cause.stack)));
  return lines.join('\n');
}

async function excerpt({ source, start, end }: Origin) {
  const text = maskSecrets(source.text, (secret) => '*'.repeat(secret.length));
  const head = text.slice(0, start).split('\n').at(-1) ?? '';
  const [tail] = text.slice(start).split(/\r?\n/, 1);
  const shown = (part: string) => printable(part.replaceAll('\t', ' '));
  const before = shown(head.length > CONTEXT ? `...${head.slice(-CONTEXT)}` : head);
  const after = shown(tail.length > CONTEXT ? `${tail.slice(0, CONTEXT)}...` : tail);
  const fault = shown(tail.slice(0, Math.min(end - start, CONTEXT)));
  const ruler = await new Ruler().prepare([before, fault]);
  return { text: before + after, indent: ruler.width(before), length: Math.max(1, ruler.width(fault)) };
}
