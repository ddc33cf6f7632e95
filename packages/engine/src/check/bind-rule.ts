// Turns a rule into plain SQL, which every back end can run.
import { sameName } from '#planner/analysis/relation';
import type { UnresolvedExpression as Expression } from '#planner/plan/unresolved-expression';
import { connect } from '#planner/sql/trees';
import { DATE, type Schema, TIMESTAMP_NTZ } from '#planner/types/data-type';
import type { Catalog } from '../api/catalog.js';
import type { CheckOptions } from '../api/check-report.js';
import { bindExpression } from '../api/plan-verbs.js';
import { castTo } from '../api/rewrite-columns.js';
import { call, operand } from '../column/expressions.js';
import { aggregatesIn, mapChildren } from './inspect-rule.js';
import { invalidRule, type ParsedRule } from './parse-rules.js';

export interface BoundRule extends ParsedRule {
  /** A rule that has any is a table rule. */
  readonly aggregates: readonly Expression[];
  /** Set where the whole rule is `unique(...)`. */
  readonly key?: readonly Expression[];
}

export const COUNT_ROWS = call('count', { kind: 'star', qualifier: [] });

export const isTableRule = ({ aggregates }: BoundRule) => aggregates.length > 0;

export const allPresent = (values: readonly Expression[]) =>
  connect(
    'and',
    values.map((value) => call('isnotnull', value)),
  );

/** Whether a row's result breaks its rule. It is never NULL. */
export const breaks = (result: Expression, strict: boolean) =>
  strict ? call('not', call('<=>', result, operand(true))) : call('<=>', result, operand(false));

/** A check may take several queries, which must agree on the time. */
const CLOCKS = new Map<string, (now: Expression) => Expression>([
  ['now', (now) => now],
  ['current_timestamp', (now) => now],
  ['localtimestamp', (now) => castTo(now, TIMESTAMP_NTZ)],
  ['current_date', (now) => castTo(now, DATE)],
  ['curdate', (now) => castTo(now, DATE)],
  ['unix_timestamp', (now) => call('unix_seconds', now)],
]);

export function bindRules(
  rules: readonly ParsedRule[],
  schema: Schema,
  catalog: Catalog,
  parameters: CheckOptions['parameters'],
): BoundRule[] {
  const now = operand(new Date());

  /** The name of a built-in function that the node calls, with or without parentheses. */
  function builtIn(node: Expression): string | undefined {
    if (node.kind === 'call') return node.javascript || catalog.userFunctions.has(node.name) ? undefined : node.name;
    const word = node.kind === 'name' ? node.parts.join('.').toLowerCase() : '';
    return word.startsWith('current_') && !schema.some(({ name }) => sameName(name, word)) ? word : undefined;
  }

  function lower(node: Expression): Expression {
    const [name, args] = [builtIn(node), node.kind === 'call' ? node.args : []];
    const clock = name && args.length === 0 && CLOCKS.get(name);
    if (clock) return clock(now);
    if (name === 'unique') {
      if (args.length === 0) throw invalidRule('unique needs the columns of the key: unique(id).');
      const key = args.map(lower);
      const count = { ...COUNT_ROWS, over: { partitionBy: key, orderBy: [] } };
      return call('when', allPresent(key), call('=', count, operand(1)));
    }
    // Outside WHERE, Spark's IN (subquery) is false for a NULL. Its NOT IN is one operator, and must stay together.
    const tested = name === 'not' ? args[0] : node;
    return tested.kind === 'inSubquery' ? call('when', allPresent(tested.values), node) : mapChildren(node, lower);
  }

  return rules.map((rule) => {
    const written = bindExpression(rule.condition, catalog, parameters);
    const condition = lower(written);
    const aggregates = aggregatesIn(condition, catalog);
    if (aggregates.length > 0 && rule.leniency.allow)
      throw invalidRule(`The rule '${rule.name}' is tested once, on the whole table, so it has no rows to ALLOW.`);
    const key = written.kind === 'call' && builtIn(written) === 'unique' ? written.args : undefined;
    return { ...rule, condition, aggregates, key };
  });
}
