import * as F from 'partwise/functions';
import { col, lit } from 'partwise/functions';
import { expect, test } from 'vitest';
import { testSession } from '../sql-cases.js';

const session = testSession();

test('every function of the registry is exported in camelCase; if not, `npm run generate`', async () => {
  const names = (await session.sql('SHOW FUNCTIONS').collect()).map((row) => row.function);
  const wanted = names
    .filter((name) => /^\w+$/.test(name))
    .map((name) => name.replace(/_(.)/g, (_, next) => next.toUpperCase()));
  expect(wanted).toContain('boolAnd');
  expect(wanted.filter((name) => !(name in F))).toEqual([]);
});

const row = session.sql(`
  SELECT 7 AS n, CAST(NULL AS int) AS none, ' Ab-c ' AS s, array(3, 1, 2) AS xs, map('a', 1, 'b', 2) AS m,
         array(named_struct('qty', 2)) AS items, DATE '2024-01-31' AS d, 100 AS x`);
const [n, s, xs] = [col('n'), col('s'), col('xs')];

test.each([
  [() => F.array(n.eq(7), n.neq(7), n.gt(7), n.gte(7), n.lt(8), n.lte(6)), [true, false, false, true, true, false]],
  [() => F.array(n.equalTo(7), n.notEqual(7), n.geq(8), n.leq(7)), [true, false, false, true]],
  [() => F.array(col('none').eq(null), col('none').eqNullSafe(null), col('none').isNull()), [null, true, true]],
  [() => F.array(n.isin(1, 7), n.isin([1, 2]), n.isin(), n.between(7, 9)), [true, false, false, true]],
  [() => n.gt(1).and(n.lt(2)).or(n.isNotNull()).not(), false],
  [() => n.plus(1).multiply(3).minus(4).mod(6).divide(4), 0.5],
  [() => n.bitwiseAND(5).bitwiseOR(8).bitwiseXOR(1), 12],
  [
    () => F.array(s.like('%b-%'), s.ilike('%AB%'), s.rlike('^A'), s.contains('n'), s.endsWith(' ')),
    [true, true, false, false, true],
  ],
  [() => s.substr(2, 2), 'Ab'],
  [() => F.array(xs.getItem(0), col('m').getItem('b'), col('items').getItem(0).getField('qty')), [3, 2, 2]],
  [() => n.cast('decimal(4,2)'), '7.00'],
  [() => s.tryCast('int'), null],
  [() => lit({ at: new Date(0), ids: [1, 2] }), { at: new Date(0), ids: [1, 2] }],
  [() => lit("'; DROP VIEW t; --"), "'; DROP VIEW t; --"],
  [() => F.expr('n + 1').multiply(2), 16],
  [() => F.when(n.lt(0), 'n').when(n.lt(9), 's').otherwise('x'), 's'],
  [() => F.when(n.lt(0), 1), null],
  [() => F.callFunction('ABS', n.negate()), 7],
  [() => F.if(n.gt(1), 'n', 'x'), 7],
  [() => F.struct('n', F.upper('s').as('loud')), { n: 7, loud: ' AB-C ' }],
  [() => F.namedStruct('s', 'n'), { s: 7 }],

  // A string names a column, except where Spark's own DataFrame functions take a value.
  [() => F.coalesce('none', 'n'), 7],
  [() => F.concatWs('s', 'n', 'x'), '7s100'],
  [() => F.split(F.trim('s'), '-'), ['Ab', 'c']],
  [() => F.ltrim('s', ' A'), 'b-c '],
  [() => F.regexpReplace('s', '[a-z]', 'n'), ' An-n '],
  [() => F.decode('n', '1', 's', '7', 'x'), 'x'],
  [() => F.elementAt('m', 'a'), 1],
  [() => F.dateFormat('d', 'd'), '31'],
  [() => F.lpad('n', 3, 'x'), 'xx7'],
  [() => F.round(lit(2.5), undefined), 3],

  [() => F.exists('xs', (x) => x.gt(n)), false],
  [() => F.transform('xs', (x, i) => x.multiply(i)), [0, 1, 4]],
  [() => F.transform('xs', (x) => x.plus(col('x'))), [103, 101, 102]],
  [() => F.transform('xs', (x) => F.size(F.filter('xs', (y) => y.lt(x)))), [2, 0, 1]],
  [() => F.forall('xs', () => lit(true)), true],
  [
    () =>
      F.aggregate(
        'xs',
        0,
        (sum, x) => sum.plus(x),
        (sum) => sum.multiply(10),
      ),
    60,
  ],
  [() => F.zipWith('xs', [1], (a, b) => a.plus(b)), [4, null, null]],
  [() => F.arraySort('xs', (a, b) => b.minus(a)), [3, 2, 1]],
  [() => F.arraySort('xs'), [1, 2, 3]],
  [() => F.mapKeys(F.mapFilter('m', (key) => key.eq('b'))), ['b']],
  [() => F.mapKeys(F.transformKeys('m', (key) => F.upper(key))), ['A', 'B']],
  [
    () =>
      F.mapValues(
        F.mapZipWith(
          'm',
          F.transformValues('m', (_, v) => v.plus(1)),
          (_, a, b) => a.multiply(b),
        ),
      ),
    [2, 6],
  ],
])('%s', async (build, value) => {
  expect(await row.select(build().as('value')).collect()).toEqual([{ value }]);
});
