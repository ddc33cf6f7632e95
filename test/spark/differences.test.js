// Queries on which the engine once differed from Spark 4.1, with Spark's answers.
import { expressionCases, queryCases, raises } from '../sql-cases.js';

expressionCases([
  ["hex(initcap('İı ẞ ŉa ᾀa ᾷ'))", 'C4B0C4B120E1BA9E20CABC4E6120E1BE886120CE91CD82CD85'],
  ["initcap('ⴁΣ ა')", 'Ⴁς ა'],
]);

const FAILS = '(1 DIV (id - id))';
const NOTHING = 'nullif(id, 0)';
const NULL_IN_NOTHING = 'SELECT NULL IN (SELECT 1 WHERE false) AS a, int(NULL) + 1 NOT IN (SELECT 1 WHERE false) AS b';

queryCases([
  ...['%', '/', 'DIV'].map((operator) => [`SELECT ${FAILS} ${operator} ${NOTHING} FROM range(1)`, [[null]]]),
  [`SELECT pmod(${FAILS}, ${NOTHING}) FROM range(1)`, [[null]]],
  [`SELECT ${NOTHING} % ${FAILS} FROM range(1)`, raises('DIVIDE_BY_ZERO')],
  ...['array_contains', 'array_remove'].map((name) => [
    `SELECT ${name}(if(id = 0, NULL, array(id)), ${FAILS}) FROM range(1)`,
    [[null]],
  ]),
  [NULL_IN_NOTHING, [[false, true]]],
]);

queryCases([[NULL_IN_NOTHING, [[null, null]]]], { config: { 'spark.sql.ansi.enabled': false } });
