// Each line must fail to compile, with the message that its comment gives.
import { createSession, type DataFrame, defineSchema, Window } from 'partwise';
import { col, desc, exists, forall, rank, sum, udf, upper, when } from 'partwise/functions';

interface Order {
  id: number;
  region: string;
  quantities: number[];
  items: { qty: number }[];
}

const orders = createSession().read.csv<Order>('orders.csv');
const regions = createSession().read.csv<{ region: string }>('regions.csv');

orders.select('id', 'regoin'); // There is no column named 'regoin'
orders.select(col('regoin').as('r')); // There is no column named 'regoin'
orders.select(upper('regoin')); // There is no column named 'regoin'
orders.select('id').filter(col('region').eq('a')); // There is no column named 'region'
orders.filter(col('id').gt(col('idd'))); // There is no column named 'idd'
orders.filter(forall(col('quantitys'), (q) => q.gt(0))); // There is no column named 'quantitys'
orders.filter(forall('quantities', (q) => q.gt(col('least')))); // There is no column named 'least'
orders.filter(exists('items', (i) => i.getField('qyt').gt(0))); // There is no column named 'items.[].qyt'
orders.withColumn('a', when(col('id').gt(1), col('b'))); // There is no column named 'b'
orders.withColumns({ a: col('b') }); // There is no column named 'b'
orders.withColumnRenamed('regoin', 'r'); // There is no column named 'regoin'
orders.withColumnRenamed('region', 'r').select('region'); // There is no column named 'region'
orders.drop('regoin'); // There is no column named 'regoin'
orders.groupBy('regoin'); // There is no column named 'regoin'
orders.groupBy('region').agg(sum('idd').as('n')); // There is no column named 'idd'
orders.groupBy('region').count().select('id'); // There is no column named 'id'
orders.orderBy(desc('idd')); // There is no column named 'idd'
orders.select(rank().over(Window.orderBy('idd'))); // There is no column named 'idd'
orders.col('idd'); // There is no column named 'idd'
orders.join(regions, 'id'); // Argument of type '"id"' is not assignable
orders.col('id').gt('one'); // 'Comparable<number>'
forall(orders.col('id'), (q) => q.gt(0)); // This must be an array
forall(orders.col('quantities'), (q) => q.plus(1)); // is not assignable
forall(orders.col('items'), (i) => i.getField('qyt').gt(0)); // '"qyt"' is not assignable
(await orders.select('id').collect())[0].region; // Property 'region' does not exist
orders.check({ a: 'id > 0', b: col('idd').gt(0) }); // There is no column named 'idd'
orders.check([col('idd').gt(0)]); // There is no column named 'idd'
defineSchema('id bigin'); // There is no type 'bigin', in id
defineSchema('id int name string'); // Expected ',' or the end, not 'name'
defineSchema('a struct<b: array<int>'); // Expected '>', not the end, in a
defineSchema('a int, a int'); // There are two fields named 'a'
defineSchema('a map<int>'); // Expected ',' and the type of the map's values
export const step = <T extends { total: number }>(frame: DataFrame<T>) => frame.filter(col('totl').gt(0)); // is not assignable
orders.write.partitionBy('regoin'); // There is no column named 'regoin'
orders.write.parquet('out', { partitionBy: ['id', 'regoin'] }); // There is no column named 'regoin'
orders.write.option('compresion', 'zstd'); // There is no option 'compresion'
orders.write.csv('out', { heder: true }); // Did you mean to write 'header'?
createSession().read.csv<Order>('a.csv', { heder: true }); // Did you mean to write 'header'?
orders.na.fill(0, ['idd']); // There is no column named 'idd'
orders.na.fill({ idd: 0 }); // There is no column named 'idd'
orders.select(udf((n: number) => n, 'int')('idd')); // There is no column named 'idd'
udf(() => true, 'int'); // is not assignable
