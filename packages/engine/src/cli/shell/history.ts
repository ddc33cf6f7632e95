import { appendFileSync, readFileSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { type Token, tokenize } from '#planner/sql/lexer';

export const HISTORY_SIZE = 1000;

/** Empty to keep none. */
const historyPath = () => process.env.PARTWISE_HISTORY ?? join(homedir(), '.partwise_history');

/** Newest first, as readline wants it. A shell works without its history, so failures here are ignored. */
export function loadHistory(): string[] {
  try {
    const entries = readFileSync(historyPath(), 'utf8').split('\n').filter(Boolean);
    const kept = entries.slice(-HISTORY_SIZE);
    if (entries.length > 2 * HISTORY_SIZE) writeFileSync(historyPath(), `${kept.join('\n')}\n`);
    return kept.reverse();
  } catch {
    return [];
  }
}

/** Appending lets several shells share the file. Queries may hold private values, so only its owner may read it. */
export function saveToHistory(entry: string): void {
  try {
    appendFileSync(historyPath(), `${entry}\n`, { mode: 0o600 });
  } catch {}
}

/** A statement on one line, as readline recalls it. Its comments go, since one could swallow the lines after it. */
export function asEntry(text: string): string {
  if (!text.trim().includes('\n')) return text.trim();
  const tokens = tokenize(text);
  const oneLine = ({ kind, text }: Token) =>
    kind === 'string' ? text.replaceAll('\n', '\\n') : text.replaceAll('\n', ' ');
  return tokens
    .map((token, i) => (i > 0 && tokens[i - 1].end < token.start ? ' ' : '') + oneLine(token))
    .join('')
    .trim();
}
