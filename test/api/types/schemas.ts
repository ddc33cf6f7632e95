// Compiled against the published declarations, and never run.
import { createSession, type DataFrame, defineSchema, type RowOf } from 'partwise';
import { col, createMap, exists, fromJson, lit, sum, transform, udf } from 'partwise/functions';
import { expectTypeOf } from 'vitest';

const session = createSession();
const rowOf = <Row>(frame: DataFrame<Row>) => expectTypeOf(frame.collect() as unknown as Row);

const Order = defineSchema(`
  id BIGINT NOT NULL COMMENT 'it''s the key, <really>', -- a remark
  \`unit \`\`price\` Decimal(10, 2),
  items array<struct<qty: int not null, tags map<string, array<date>>>> not null,
  item struct<name: varchar(9) not null, at timestamp>,
  local timestamp without time zone, span interval day to second, bytes binary`);
type Order = RowOf<typeof Order>;
expectTypeOf<Order>().toEqualTypeOf<{
  id: number;
  'unit `price': string | null;
  items: ({ qty: number; tags: Map<string, (string | null)[] | null> | null } | null)[];
  item: { name: string; at: Date | null } | null;
  local: string | null;
  span: string | null;
  bytes: Uint8Array | null;
}>();
expectTypeOf(defineSchema('struct<a: boolean>')).toEqualTypeOf(defineSchema('a boolean'));

declare const text: string;
const [unknown, partly] = [defineSchema(text), defineSchema(`id int, ${text}`)];
expectTypeOf<RowOf<typeof unknown | typeof partly>>().toEqualTypeOf<Record<string, unknown>>();

const orders = session.read.json('a.jsonl', { schema: Order });
expectTypeOf(orders).toEqualTypeOf<DataFrame<Order>>();
expectTypeOf(session.read.schema(Order).option('Header', true).csv('a.csv')).toEqualTypeOf<DataFrame<Order>>();
expectTypeOf(session.fromRows([{ id: 1, items: [] }], Order)).toEqualTypeOf<DataFrame<Order>>();
expectTypeOf(session.read.csv('a.csv', { schema: 'id int' })).toEqualTypeOf<DataFrame>();
expectTypeOf(session.read.csv('a.csv', { schema: await orders.schema() })).toEqualTypeOf<DataFrame>();
rowOf(session.fromRows([{ id: 1, tags: ['a'] }])).toEqualTypeOf<{ id: number; tags: string[] }>();
for await (const order of orders.rows()) expectTypeOf(order).toEqualTypeOf<Order>();
rowOf(orders.select('id', 'item.*')).toEqualTypeOf<{ id: number; name: string | null; at: Date | null }>();

// Generic steps.
const positive = <T extends { total: number }>(frame: DataFrame<T>) => frame.filter(col('total').gt(0));
const totals = session.read.csv<{ total: number; note?: string; items: { qty: number }[] }>('a.csv');
expectTypeOf(positive(totals)).toEqualTypeOf(totals);
expectTypeOf(totals.transform(positive)).toEqualTypeOf(totals);

const taxed = <T extends { total: number; items: { qty: number }[] }>(frame: DataFrame<T>) =>
  frame
    .filter(exists('items', (item) => item.getField('qty').gt(0)))
    .withColumn('tax', col('total').multiply(0.2))
    .withColumnRenamed('tax', 'vat')
    .drop('items')
    .where(col('vat').gt(1))
    .orderBy('total');
rowOf(taxed(totals)).toEqualTypeOf<{ total: number; note?: string; vat: number }>();

const summed = <T extends { total: number }>(frame: DataFrame<T>) =>
  frame.select('total', lit(1).as('one')).groupBy('one').agg(sum('total').as('sum'));
rowOf(summed(totals)).toEqualTypeOf<{ one: number; sum: number | null }>();

// Structs, maps, missing values and functions.
const reshaped = orders.select(
  col('item').withField('n', col('id')).dropFields('at').as('late'),
  orders.col('item').withField('name', 1).as('early'),
  transform('items', (item) => item.dropFields('tags')).as('items'),
  createMap(lit('k'), 'id').as('map'),
  udf((name: string, times: number) => name.repeat(times), 'string')('item.name', 2).as('text'),
  fromJson('local', Order).as('parsed'),
);
rowOf(reshaped).toEqualTypeOf<{
  late: { name: string; n: number } | null;
  early: { name: number; at: Date | null } | null;
  items: ({ qty: number } | null)[];
  map: Map<string, number>;
  text: string | null;
  parsed: unknown;
}>();
const sparse = session.fromRows([], defineSchema('n int, m int, price decimal'));
rowOf(sparse.na.fill(0)).toEqualTypeOf<{ n: number; m: number; price: string | null }>();
rowOf(sparse.na.fill(0, 'n')).toEqualTypeOf<{ n: number; m: number | null; price: string | null }>();
rowOf(sparse.na.fill({ price: 1 })).toEqualTypeOf<{ n: number | null; m: number | null; price: string }>();

// Whatever runs, compiles: names in any letter case, Hadoop's options, and options that are known only at run time.
declare const options: Record<string, string>;
await orders.write.partitionBy('ID', ['local']).option('MAXRECORDSPERFILE', 1).options(options).parquet('out');
await orders.write.csv('out', { partitionBy: ['id', text], quoteall: true, 'fs.any.thing': 1, header: true });
await orders.write.parquet('out', { partitionBy: ['id', 'local'] });
sparse.na
  .drop(['n', 'm'])
  .na.drop({ subset: ['n', 'M'] })
  .na.replace(1, 2, ['n', 'm'])
  .stat.approxQuantile(['n', 'm'], [0], 0);
await orders.write.parquet('out', { partitionBy: 'id', mode: 'append' });
await session.sql('FROM t').write.option(text, 1).json('out', { partitionBy: 'anything' });
session.read.options(options).csv<Order>('a.csv', { multiline: true, inferSchema: true, ...options });
