import { PartwiseError } from '#planner/errors';
import type { UnresolvedExpression } from '#planner/plan/unresolved-expression';
import { type Token, tokenize } from '#planner/sql/lexer';
import { parseExpression } from '#planner/sql/parse';
import type { RuleReport, Rules } from '../api/check-report.js';
import { entriesOf } from '../api/plan-verbs.js';
import { isColumn, operand, unaliased, wrongArgument } from '../column/expressions.js';

type Leniency = Pick<RuleReport, 'allow' | 'severity'>;

export interface ParsedRule {
  readonly name: string;
  /** Without its ALLOW and WARN. */
  readonly text?: string;
  readonly condition: UnresolvedExpression;
  readonly leniency: Leniency;
}

export const invalidRule = (reason: string) => new PartwiseError('INVALID_RULE', reason);

export function parseRules(rules: Rules): ParsedRule[] {
  const isList = typeof rules === 'string' || isColumn(rules) || Array.isArray(rules);
  const entries = isList ? [rules].flat().map((rule) => [undefined, rule] as const) : entriesOf(rules);
  return entries.map(([name, rule], i) => {
    if (typeof rule !== 'string' && !isColumn(rule)) throw wrongArgument('a rule as SQL text or a column', rule);
    const { sql, ...leniency } = typeof rule === 'string' ? cutEnding(rule) : { sql: undefined };
    const node = sql === undefined ? operand(rule) : parseExpression(sql);
    const [alias, text] = [node.kind === 'alias' ? node.names[0] : undefined, sql?.trim()];
    return { name: name ?? alias ?? text ?? `rule ${i + 1}`, text, condition: unaliased(node), leniency };
  });
}

/** Takes `ALLOW 10`, `ALLOW 0.5%` and `WARN` off the end, in either order. */
function cutEnding(rule: string, found: Leniency = {}): { sql: string } & Leniency {
  const tokens = tokenize(rule).filter(({ kind }) => kind !== 'end');
  const before = ({ start }: Token) => rule.slice(0, start);
  const last = tokens.at(-1);
  if (!found.severity && last?.key === 'WARN' && tokens.at(-2)?.key !== 'AS' && !isWholeCondition(rule))
    return cutEnding(before(last), { ...found, severity: 'warn' });
  const isShare = last?.key === '%';
  const [word, amount] = tokens.slice(isShare ? -3 : -2);
  if (found.allow || word?.key !== 'ALLOW' || amount?.kind !== 'number') return { sql: rule, ...found };
  const number = Number(amount.text);
  if (!(isShare ? number <= 100 : Number.isSafeInteger(number)))
    throw invalidRule(`ALLOW takes a whole number of rows, or a share up to 100%, not ${rule.slice(amount.start)}.`);
  return cutEnding(before(word), { ...found, allow: isShare ? { percent: number } : { rows: number } });
}

/** In `level > warn` the last word is a column. */
function isWholeCondition(text: string): boolean {
  try {
    return parseExpression(text).kind !== 'alias';
  } catch {
    return false;
  }
}
