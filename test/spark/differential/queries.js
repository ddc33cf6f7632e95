import { expression, fill } from './expressions.js';
import { AGGREGATES } from './forms.js';
import { planOf } from './plans.js';
import { seeded } from './random.js';
import { COLUMNS, KEYED_VIEWS, TABLES } from './tables.js';
import { ELEMENT_TYPES, MAP, SCALAR_TYPES } from './values.js';

const KEY_TYPES = [...SCALAR_TYPES, 'array<int>', 'array<double>'];
const RESULT_TYPES = [...SCALAR_TYPES, 'boolean', MAP, ...ELEMENT_TYPES.map((type) => `array<${type}>`)];
const JOINS = ['JOIN', 'LEFT JOIN', 'RIGHT JOIN', 'FULL JOIN', 'SEMI JOIN', 'ANTI JOIN'];
const SHARED_KEYS = ['b', 'd', 's', 'xs'];
const FRAMES = ['', ' ROWS BETWEEN 1 PRECEDING AND 1 FOLLOWING', ' ROWS BETWEEN CURRENT ROW AND UNBOUNDED FOLLOWING'];

const columnsOf = (alias) => Object.entries(COLUMNS).map(([name, type]) => [alias ? `${alias}.${name}` : name, type]);
/** A part that the shrinker may leave out. */
const optional = (...parts) => ({ isOptional: true, parts });

/**
 * The query that a seed names, and its mode. Its rows have no order. Most are `SELECT head, item tail` with a head and a
 * tail that are `shared` with others, since Spark takes hardly longer over twenty items than over one.
 */
export function queryOf(seed, onlyPlans = false) {
  const random = seeded(seed);
  const { pick, chance, times } = random;
  const row = columnsOf();
  const of = (type, depth, scope = row) => expression(random, type, scope, depth);
  // The Arrow files are uploaded, and Spark often answers from those without starting a task.
  const table = () => pick(chance(0.85) ? TABLES.slice(0, 2) : TABLES).name;
  const key = (type = pick(KEY_TYPES), scope = row) => {
    // A bare integer in GROUP BY or ORDER BY would be a position.
    const value = of(type, random.below(2), scope);
    return { type, parts: type === 'int' ? ['int(', value, ')'] : [value] };
  };
  const where = () => (chance(0.3) ? [optional(' WHERE ', of('boolean', 2))] : []);
  const items = (most, make) => times(1, most, (i) => optional(', ', make(), ` AS c${i}`));
  const aggregate = () => fill(random, pick(AGGREGATES), '', row, 2);

  const project = () => ['SELECT id', ...items(3, () => of(pick(RESULT_TYPES), 3)), ` FROM ${table()}`, ...where()];
  const group = () => {
    const keys = times(0, 2, () => key());
    const grouping = keys.length > 0 ? ` GROUP BY ${keys.map((_, i) => i + 1)}` : '';
    return [
      'SELECT ',
      ...keys.flatMap((each, i) => [each, ` AS k${i}, `]),
      'count(*)',
      ...items(3, aggregate),
      ` FROM ${table()}`,
      ...where(),
      grouping,
    ];
  };
  const join = () => {
    const [left, right, type, kind] = [columnsOf('a'), columnsOf('z'), pick(KEY_TYPES), pick(JOINS)];
    const both = [...left, ...right];
    const extra = chance(0.4) ? [optional(' AND ', of('boolean', 1, both))] : [];
    const [ids, visible] = /SEMI|ANTI/.test(kind) ? ['a.id', left] : ['a.id, z.id AS other', both];
    const on = [key(type, left), pick([' = ', ' = ', ' <=> ', ' < ']), key(type, right), ...extra];
    return [
      `SELECT ${ids}`,
      ...items(1, () => of(pick(RESULT_TYPES), 1, visible)),
      ` FROM ${table()} a ${kind} ${table()} z ON `,
      ...on,
    ];
  };
  const explode = () => {
    const type = pick(ELEMENT_TYPES);
    const value = () => of(pick(RESULT_TYPES), 2, [...row, ['x0', type]]);
    const view = ` FROM ${table()} LATERAL VIEW ${pick(['', 'OUTER '])}posexplode(`;
    return ['SELECT id, at, x0', ...items(1, value), view, of(`array<${type}>`, 2), ') e AS at, x0'];
  };
  const combine = () => {
    const type = pick(KEY_TYPES);
    const side = () => ['SELECT ', of(type, 1), ` AS v FROM ${table()}`];
    return [...side(), ` ${pick(['UNION', 'INTERSECT', 'EXCEPT', 'INTERSECT ALL', 'EXCEPT ALL'])} `, ...side()];
  };
  const subquery = () => {
    const type = pick(KEY_TYPES);
    const inner = ['(SELECT ', of(type, 1), ` FROM ${table()}`, ...where(), ')'];
    return [`SELECT id FROM ${table()} WHERE `, of(type, 1), pick([' IN ', ' NOT IN ']), ...inner];
  };
  const window = () => {
    const framed = () => [...fill(random, '[min|max|count|first|last]({A})', '', row, 1).parts];
    const [call, rest] = chance(0.5)
      ? [[pick(['rank()', 'dense_rank()', 'cume_dist()'])], '']
      : [framed(), `, id${pick(FRAMES)}`];
    const order = [' ORDER BY ', key(), pick(['', ' DESC', ' NULLS LAST']), rest];
    return ['SELECT id, ', ...call, ' OVER (', optional('PARTITION BY ', key()), ...order, `) FROM ${table()}`];
  };
  const ansi = chance(0.5);
  if (onlyPlans || chance(0.04)) return { ansi, tree: { parts: [planOf(random, Object.keys(KEYED_VIEWS))] } };
  if (chance(0.08))
    return { ansi, tree: { parts: pick([project, group, group, join, join, explode, combine, subquery, window])() } };

  const grouped = pick(SHARED_KEYS);
  const [head, item, tail] = chance(0.8)
    ? ['id', of(pick(RESULT_TYPES), 3), ` FROM ${table()}`]
    : [`${grouped} AS k`, aggregate(), ` FROM ${pick(TABLES.slice(0, 2)).name} GROUP BY 1`];
  return { ansi, tree: { parts: [`SELECT ${head}`, optional(', ', item), tail] }, shared: { head, item, tail } };
}
