// A pipeline that stops on bad data: node examples/pipeline.js INPUT OUTPUT
// The sample orders break a rule, so by default this reports them and exits with status 1.
import { createSession } from 'partwise';
import { col, forall } from 'partwise/functions';

const [input = new URL('data/orders.csv', import.meta.url), output = 'orders.parquet'] = process.argv.slice(2);
const session = createSession();
const orders = session.read.csv(input);

const report = await orders.check({
  'positive quantities': forall(col('quantities'), (q) => q.gt(0)),
  'known region': "region IN ('north', 'south', 'east', 'west')",
});

if (report.ok) {
  const { rowCount } = await orders.write.mode('overwrite').parquet(output);
  console.log(`Wrote ${rowCount} orders to ${output}.`);
} else {
  for (const { name, examples } of report.rules) {
    for (const { line, values } of examples) console.error(`line ${line} breaks "${name}":`, values);
  }
  process.exitCode = 1;
}
await session.close();
