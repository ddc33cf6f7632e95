// Each case is a verb as JavaScript, and the same in PySpark. `npm run test:spark` asks PySpark, and `npm test` compares
// with a snapshot of the answers.
import { broadcast, col, createMap, lit, sumDistinct, transform } from 'partwise/functions';

export const TABLE = `SELECT * FROM VALUES
  (1, 10, 1.5D, 'a', true, 2.50, named_struct('x', 1, 'in', named_struct('y', 2, 'z', 3))),
  (2, NULL, double('NaN'), NULL, NULL, NULL, NULL),
  (3, 30, NULL, '7', false, 1.25, named_struct('x', 4, 'in', NULL)),
  (4, 10, 4.0D, 'a', true, 1.25, named_struct('x', NULL, 'in', named_struct('y', 5, 'z', 6)))
  AS t(id, n, d, s, b, m, r)`;

const flat = (t) => t.drop('r');
const FLAT = "t.drop('r')";

// biome-ignore format: a row for each case
export const CASES = [
  [(t) => flat(t).na.fill(0.9), `${FLAT}.na.fill(0.9)`],
  [(t) => flat(t).na.fill('?'), `${FLAT}.na.fill('?')`],
  [(t) => flat(t).na.fill(false), `${FLAT}.na.fill(False)`],
  [(t) => flat(t).na.fill(-1, ['N', 's']), `${FLAT}.na.fill(-1, ['N', 's'])`],
  [(t) => flat(t).na.fill({ n: 5, s: 8, d: '2.5' }), `${FLAT}.na.fill({'n': 5, 's': 8, 'd': '2.5'})`],
  [(t) => t.select('id', 'n').join(t.select('id', 'n'), 'id').na.fill(0).toDF('id', 'a', 'b'), "t.select('id', 'n').join(t.select('id', 'n'), 'id').na.fill(0).toDF('id', 'a', 'b')"],
  [(t) => t.na.drop().select('id'), "t.na.drop().select('id')"],
  [(t) => t.na.drop('all', ['n', 'd']).select('id'), "t.na.drop('all', subset=['n', 'd']).select('id')"],
  [(t) => t.na.drop({ thresh: 6 }).select('id'), "t.na.drop(thresh=6).select('id')"],
  [(t) => flat(t).na.replace([10, 1.25], [11, 0]), `${FLAT}.na.replace([10, 1.25], [11, 0])`],
  [(t) => flat(t).na.replace({ a: null }, 's'), `${FLAT}.na.replace({'a': None}, subset='s')`],
  [(t) => t.drop('d').describe(), "t.drop('d').describe()"],
  [(t) => t.describe('id', 'b'), "t.describe('id', 'b')"],
  [(t) => t.select('n', 's').summary(), "t.select('n', 's').summary()"],
  [(t) => t.select('n', 'm').summary('count_distinct', '90%'), "t.select('n', 'm').summary('count_distinct', '90%')"],
  [(t) => t.limit(0).describe('n'), "t.limit(0).describe('n')"],
  [(t) => t.stat.crosstab('s', 'n'), "t.stat.crosstab('s', 'n')"],
  [(t) => t.groupBy('s').pivot('n').sum('id'), "t.groupBy('s').pivot('n').sum('id')"],
  [(t) => t.groupBy('s').pivot('m').count(), "t.groupBy('s').pivot('m').count()"],
  [(t) => t.limit(0).groupBy('s').pivot('n').count(), "t.limit(0).groupBy('s').pivot('n').count()"],
  [(t) => t.groupBy('s').mean('id'), "t.groupBy('s').mean('id')"],
  [(t) => t.select(col('r').withField('X', col('s')).withField('k', lit(1)).as('r')), "t.select(F.col('r').withField('X', F.col('s')).withField('k', F.lit(1)).alias('r'))"],
  [(t) => t.select(col('r').withField('in.y', col('id')).dropFields('in.z', 'x', 'none').as('r')), "t.select(F.col('r').withField('in.y', F.col('id')).dropFields('in.z', 'x', 'none').alias('r'))"],
  [(t) => t.selectExpr('array(r, r) AS rs').select(transform('rs', (r, i) => r.withField('in', i)).as('rs')), "t.selectExpr('array(r, r) AS rs').select(F.transform('rs', lambda r, i: r.withField('in', i)).alias('rs'))"],
  [(t) => t.select(createMap(lit('n'), 'n', lit('id'), 'id').as('m')), "t.select(F.create_map(F.lit('n'), 'n', F.lit('id'), 'id').alias('m'))"],
  [(t) => t.agg(sumDistinct('n').as('n')), "t.agg(F.sum_distinct('n').alias('n'))"],
  [(t) => t.select('n').subtract(t.select(lit(30))), "t.select('n').subtract(t.select(F.lit(30)))"],
  [(t) => t.as('a').join(broadcast(t.as('b')), col('a.id').eq(col('b.n').minus(9))).select('a.id', 'b.s'), "t.alias('a').join(F.broadcast(t.alias('b')), F.col('a.id') == F.col('b.n') - 9).select('a.id', 'b.s')"],
  [(t) => t.stat.approxQuantile(['n', 'd'], [0, 0.5, 1], 0), "t.stat.approxQuantile(['n', 'd'], [0.0, 0.5, 1.0], 0)"],
  [(t) => t.limit(0).stat.approxQuantile('n', [0.5], 0.1), "t.limit(0).stat.approxQuantile('n', [0.5], 0.1)"],
  [(t) => t.stat.corr('id', 'n'), "t.stat.corr('id', 'n')"],
  [(t) => t.stat.cov('id', 'n'), "t.stat.cov('id', 'n')"],
  [(t) => t.select('id').orderBy('id').head(2), "[r.asDict() for r in t.select('id').orderBy('id').head(2)]"],
  [(t) => t.select('id').orderBy('id').tail(3), "[r.asDict() for r in t.select('id').orderBy('id').tail(3)]"],
  [(t) => flat(t).dtypes(), `${FLAT}.dtypes`],
];

/** A DataFrame as its types and sorted rows, and anything else as it is. Long fractions are cut to twelve digits. */
export async function outcomeOf(result) {
  const value = result.collect
    ? [(await result.dtypes()).map((each) => each.join(' ')).join(', '), ...(await textsOf(result))]
    : await result;
  return rounded(value);
}

const textsOf = async (frame) =>
  (await frame.selectExpr('string(struct(*)) AS text').collect()).map(({ text }) => text).sort();

export const rounded = (value) =>
  JSON.parse(JSON.stringify(value).replace(/\d+\.\d{13,}/g, (digits) => Number(digits).toFixed(12)));
