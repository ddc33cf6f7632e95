// Compiled against the published declarations, and never run.
import { createSession, type DataFrame, defineSchema, type RowOf } from 'partwise';
import { col, exists, lit, sum } from 'partwise/functions';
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

const orders = session.read.csv<Order>('a.csv');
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
