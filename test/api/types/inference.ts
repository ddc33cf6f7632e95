// Compiled against the published declarations, and never run.
import { type Column, createSession, type DataFrame, Window } from 'partwise';
import * as F from 'partwise/functions';
import { boolAnd, col, count, exists, forall, lit, sum, transform } from 'partwise/functions';
import { expectTypeOf } from 'vitest';

interface Item {
  qty: number;
  price: number | null;
}

interface Order {
  id: number;
  region: string;
  note?: string;
  placed: Date;
  quantities: number[];
  items: Item[] | null;
  stock: Map<string, number>;
  address: { city: string };
}

const session = createSession();
const orders = session.read.csv<Order>('orders.csv');
const regions = session.read.json<{ region: string; manager: string }>('regions.jsonl');
const rowOf = <Row>(frame: DataFrame<Row>) => expectTypeOf(frame.collect() as unknown as Row);

// Rows through the verbs.
expectTypeOf(await orders.collect()).toEqualTypeOf<Order[]>();
rowOf(orders.select('id', col('region'))).toEqualTypeOf<{ id: number; region: string }>();
rowOf(orders.select('address.city', 'items.qty', 'note')).toEqualTypeOf<{
  city: string;
  qty: number[] | null;
  note: string | null;
}>();
rowOf(regions.select('*', lit(1).as('one'))).toEqualTypeOf<{ region: string; manager: string; one: number }>();
rowOf(regions.withColumn('manager', F.length('manager'))).toEqualTypeOf<{ region: string; manager: number }>();
rowOf(regions.withColumns({ a: lit(true), b: col('region') }).drop('region', 'manager')).toEqualTypeOf<{
  a: boolean;
  b: string;
}>();
rowOf(regions.withColumnRenamed('manager', 'boss')).toEqualTypeOf<{ region: string; boss: string }>();
rowOf(
  orders.filter(col('id').gt(1)).where('id < 9').orderBy(col('id').desc(), 'region').limit(3).distinct(),
).toEqualTypeOf<Order>();
rowOf(orders.repartition(4, 'region').coalesce(1).union(orders).dropDuplicates('id')).toEqualTypeOf<Order>();
rowOf(regions.withColumnsRenamed({ manager: 'boss' })).toEqualTypeOf<{ region: string; boss: string }>();
rowOf(session.range(5)).toEqualTypeOf<{ id: number }>();

// Aggregates and windows.
const valid = orders
  .groupBy('region')
  .agg(boolAnd(forall(col('quantities'), (q) => q.gt(0))).as('ok'), count().as('n'));
rowOf(valid).toEqualTypeOf<{ region: string; ok: boolean | null; n: number }>();
rowOf(orders.groupBy('region').count()).toEqualTypeOf<{ region: string; count: number }>();
rowOf(orders.groupBy('region').sum('id')).toEqualTypeOf<{ region: string; 'sum(id)': number | null }>();
rowOf(orders.rollup('region').agg(F.max('placed').as('last'))).toEqualTypeOf<{
  region: string | null;
  last: Date | null;
}>();
rowOf(orders.agg(F.collectList('note').as('notes'))).toEqualTypeOf<{ notes: string[] }>();
const ranked = F.rowNumber().over(Window.partitionBy('region').orderBy(F.desc('id')));
rowOf(orders.select(ranked.as('rank'))).toEqualTypeOf<{ rank: number }>();

// Joins.
const ids = orders.select('id', 'region');
rowOf(ids.join(regions, 'region')).toEqualTypeOf<{ id: number; region: string; manager: string }>();
rowOf(ids.join(regions, ['region'], 'left')).toEqualTypeOf<{ id: number; region: string; manager: string | null }>();
rowOf(ids.join(regions, ids.col('region').eq(regions.col('region')), 'anti')).toEqualTypeOf<{
  id: number;
  region: string;
}>();
rowOf(
  ids
    .as('o')
    .join(regions.as('r'), col('o.region').eq(col('r.region')))
    .select('r.manager'),
).toEqualTypeOf<{ manager: string }>();

// Expressions.
const computed = orders.select(
  col('id').plus(1).as('next'),
  col('note').startsWith('a').as('test'),
  col('id').cast('string').as('text'),
  F.coalesce('note', lit('')).as('note'),
  F.when(col('id').gt(1), 'big').as('maybe'),
  F.when(col('id').gt(1), 'big').otherwise('small').as('size'),
  F.struct('id', 'region').as('key'),
  F.explode('quantities').as('quantity'),
  F.mapKeys('stock').as('keys'),
  F.expr<number>('id * 2').as('twice'),
);
rowOf(computed).toEqualTypeOf<{
  next: number;
  test: boolean | null;
  text: string;
  note: string;
  maybe: string | null;
  size: string;
  key: { id: number; region: string };
  quantity: number;
  keys: string[];
  twice: number;
}>();

// A lambda's parameter has the element's type: at once from `orders.col`, and from `col` when the verb sees it.
forall(orders.col('quantities'), (q) => {
  expectTypeOf(q).toEqualTypeOf<Column<number, string, never>>();
  return q.gt(0);
});
const amounts = transform('items', (item) => item.getField('qty').multiply(item.getField('price')));
rowOf(orders.select(amounts.as('amounts'))).toEqualTypeOf<{ amounts: (number | null)[] | null }>();
rowOf(orders.select(F.transformValues('stock', (_, n) => n.gt(0)).as('has'))).toEqualTypeOf<{
  has: Map<string, boolean>;
}>();
rowOf(orders.select(F.aggregate('quantities', 0, (total, q) => total.plus(q)).as('n'))).toEqualTypeOf<{
  n: number | null;
}>();

// Without a row type every name passes, and what can be known still is.
const loose = session.sql('FROM t').select('a', col('B.c')).filter(col('dropped').gt(1)).withColumn('n', F.size('xs'));
loose
  .groupBy('x')
  .agg(sum('y'), boolAnd(exists(loose.col('z'), (each) => each.getField('f').eq('text'))))
  .orderBy('q');
loose.join(loose, ['k']).drop('any').withColumnRenamed('p', 'q').dropDuplicates('r');
const [looseRow] = await loose.groupBy('x').agg(count().as('n')).collect();
expectTypeOf(looseRow.n).toEqualTypeOf<number>();
expectTypeOf(looseRow.x).toBeUnknown();

// Names and columns that are known only at run time.
declare const names: string[];
declare const columns: Column[];
orders.select(...names).select('anything');
orders.select(...columns, col(names[0])).filter(columns[0]);
columns.push(col('id'), orders.col('id').gt(1).as('x'), sum('id'));
session.submit(valid);
orders.check('id > 0');
orders.check(col('id').gt(0));
orders.check([...names, ...columns]);

// A function of any DataFrame.
const preview = (frame: DataFrame<unknown>) => frame.select('id').limit(5);
preview(orders);
preview(loose);
const untyped: DataFrame = valid;
untyped.select('anything');
const narrower: DataFrame<{ id: number }> = orders;
narrower.select('id');
