// Random queries in the shapes that the optimizer rewrites: runs of joins, repeated CTEs, rollups and subqueries.
// Every relation has the integer columns k, o and v, any of which may be NULL. Only k has many rows of one value.
const JOINS = ['JOIN', 'JOIN', 'JOIN', 'LEFT JOIN', 'RIGHT JOIN', 'FULL JOIN', 'SEMI JOIN', 'ANTI JOIN'];
const TESTS = ['v > 0', 'v < 3', 'k = 2', 'k IN (0, 1, 5)', 'o < 40', 'o IS NULL', 'v > 9999', 'k IS NOT NULL'];
const TOTALS = ['sum(v)', 'min(v)', 'max(v)', 'count(v)', 'count(*)', 'count(DISTINCT v)', 'int(avg(v))'];

/** A query of `tables`, which have those columns. Its rows have no order. */
export function planOf({ pick, chance, times }, tables) {
  const named = [...tables];
  const test = (alias) => `${alias}.${pick(TESTS)}`;
  const relation = (depth) => (depth === 0 || chance(0.25) ? pick(named) : `(${pick(shapes)(depth - 1)})`);
  const equality = (a, b) => `${a}.${pick(['o = ', 'o = ', 'o = ', 'o + 1 = '])}${b}.o`;
  const extra = (a, b) => pick([`${a}.k = ${b}.k`, `${a}.k <=> ${b}.k`, `${a}.v < ${b}.v`, test(a), test(b)]);
  const either = (a, b) =>
    pick([
      `(${a}.o = ${b}.o OR ${a}.o = ${b}.v + 200)`,
      `(${a}.o = ${b}.o AND ${test(b)} OR ${a}.o = ${b}.o - 1 OR ${a}.o = ${b}.o AND ${test(a)})`,
      `${a}.o IN (${b}.o, ${b}.o + 2)`,
    ]);
  const condition = (a, b) => (chance(0.2) ? either : equality)(a, b) + (chance(0.4) ? ` AND ${extra(a, b)}` : '');

  const shapes = [
    (depth) => `SELECT k, o, v FROM ${relation(depth)} t WHERE ${test('t')}`,
    (depth) => {
      const visible = ['t0'];
      const joins = times(1, 4, (i) => {
        const [kind, alias] = [pick(JOINS), `t${i + 1}`];
        const on = condition(pick(visible), alias);
        if (!/SEMI|ANTI/.test(kind)) visible.push(alias);
        return `${kind} ${relation(i === 0 ? depth : 0)} ${alias} ON ${on}`;
      });
      const where = chance(0.4) ? ` WHERE ${extra(pick(visible), pick(visible))}` : '';
      const columns = ['k', 'o', 'v'].map((name) => `${pick(visible)}.${name}`);
      return `SELECT ${columns} FROM ${relation(depth)} t0 ${joins.join(' ')}${where}`;
    },
    (depth) => `SELECT max(k) k, o, ${pick(TOTALS)} v FROM ${relation(depth)} GROUP BY o`,
    (depth) => `SELECT k, o, ${pick(TOTALS)} v FROM ${relation(depth)} GROUP BY k, o`,
    (depth) => {
      const distinct = `${pick(['count', 'sum'])}(DISTINCT o)${pick(['', '', ' FILTER (WHERE v > 2)'])}`;
      return `SELECT k, ${distinct} o, ${pick(TOTALS)} v FROM ${relation(depth)} GROUP BY ${pick(['k', 'k', 'ROLLUP (k)'])}`;
    },
    (depth) => {
      const joined = `${relation(depth)} t JOIN ${pick(named)} u ON ${condition('t', 'u')}`;
      return `SELECT u.k, ${pick(['t', 'u'])}.o, ${pick(TOTALS).replace('v)', 't.v)')} v FROM ${joined} GROUP BY 1, 2`;
    },
    (depth) => {
      const sets = pick(['ROLLUP (o, k)', 'CUBE (k, o)', 'GROUPING SETS ((k, o), (o), (o))']);
      return `SELECT k, o, ${pick(TOTALS)} + grouping(k) v FROM ${relation(depth)} GROUP BY ${sets}`;
    },
    (depth) => `SELECT k, o, v FROM ${relation(depth)} UNION ALL SELECT k, o, v FROM ${relation(depth)}`,
    (depth) => {
      const operand = () => `SELECT ${pick(['', 'DISTINCT '])}k, o, v FROM ${relation(depth)}`;
      return `${operand()} ${pick(['INTERSECT', 'EXCEPT'])} ${operand()} t WHERE ${test('t')}`;
    },
    (depth) => {
      const call = pick(['rank() OVER (PARTITION BY o ORDER BY v)', 'sum(v) OVER (PARTITION BY o, k ORDER BY v)']);
      return `SELECT k, o, ${call} v FROM ${relation(depth)}`;
    },
    // Over a union, Spark's optimizer fails on such a subquery.
    () => {
      const related = `${pick(['', '', 'u.k = t.k AND '])}u.o ${pick(['<', '<=', '>', '>='])} t.o`;
      const subquery = `SELECT ${pick(TOTALS.slice(0, 5))} FROM ${pick(tables)} u WHERE ${chance(0.3) ? 'u.o = t.o' : related}`;
      return `SELECT k, o, (${subquery}) v FROM ${pick(tables)} t`;
    },
    (depth) => {
      const exists = `EXISTS (SELECT 1 FROM ${pick(tables)} u WHERE ${condition('t', 'u')})`;
      const member = `o ${pick(['IN', 'NOT IN'])} (SELECT o FROM ${relation(depth)} u WHERE ${test('u')})`;
      return `SELECT k, o, v FROM ${relation(depth)} t WHERE ${pick([exists, `NOT ${exists}`, `v > 0 OR ${exists}`, member])}`;
    },
  ];
  shapes.push(shapes[1], shapes[1]);

  const commonTables = times(0, 2, (i) => {
    const definition = `c${i} AS (${pick(shapes)(0)})`;
    named.push(`c${i}`, `c${i}`);
    return definition;
  });
  return `${commonTables.length > 0 ? `WITH ${commonTables.join(', ')} ` : ''}${pick(shapes)(1)}`;
}
