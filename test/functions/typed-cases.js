import { expect, test } from 'vitest';
import { Raises, testSession } from '../sql-cases.js';

/** The first quoted literal. */
export const FIRST_TEXT = /((?:\b(?:x|date|timestamp|timestamp_ntz))?(?:'(?:[^'\\]|\\.)*'|"[^"]*"))/;

/** Each outermost `array(...)` or `map(...)`. */
export const COLLECTIONS = /\b((?:array|map)\((?:[^()]|\((?:[^()]|\([^()]*\))*\))*\))/g;

/** For arguments that must be constant, or whose names become those of fields. */
export const NO_OPERANDS = /(?!)/;

const OPERAND = /\{(.*?)\}/g;

/**
 * Each case is `[expression, type, text]`, with the result cast to a string, or `[expression, raises(code)]`. The parts
 * in braces are operands: the case runs once with them written in place, and once with them as columns. For
 * cases that have braces of their own, `operands` is another pattern whose first group is an operand.
 */
export function typedCases(cases, { ansi = true, zone = 'America/Los_Angeles', operands: pattern = OPERAND } = {}) {
  const session = testSession({
    config: { 'spark.sql.ansi.enabled': String(ansi), 'spark.sql.session.timeZone': zone },
  });
  const run = async (sql, from) => {
    try {
      return Object.values((await session.sql(`SELECT typeof(${sql}) AS t, string(${sql}) AS v ${from}`).collect())[0]);
    } catch (error) {
      return [new Raises(error.code?.split('.')[0] ?? error.stack)];
    }
  };
  test.each(cases)('%s', async (sql, ...expected) => {
    expect(await run(sql.replace(pattern, '$1'), '')).toEqual(expected);
    const operands = [];
    const overColumns = sql.replace(pattern, (_, operand) => `col${operands.push(operand)}`);
    if (operands.length > 0) expect(await run(overColumns, `FROM VALUES (${operands})`)).toEqual(expected);
  });
}
