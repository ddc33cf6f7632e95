import { expect, test } from 'vitest';
import { Raises, testSession } from '../sql-cases.js';

const OPERAND = /\{(.*?)\}/g;

/**
 * Each case is `[expression, type, text]`, with the result cast to a string, or `[expression, raises(code)]`. The parts
 * in braces are operands: the case runs once with them written in place, and once with them as columns.
 */
export function typedCases(cases, { ansi = true, zone = 'America/Los_Angeles' } = {}) {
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
    expect(await run(sql.replace(OPERAND, '$1'), '')).toEqual(expected);
    const operands = [];
    const overColumns = sql.replace(OPERAND, (_, operand) => `col${operands.push(operand)}`);
    if (operands.length > 0) expect(await run(overColumns, `FROM VALUES (${operands})`)).toEqual(expected);
  });
}
