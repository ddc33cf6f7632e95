/** The TypeScript of a job over a schema of 200 columns, with so many steps, which states the types that it ends with. */
export function longJob(steps) {
  const columns = Array.from(
    { length: 200 },
    (_, i) => `wide${i} ${i % 20 ? 'bigint' : 'array<struct<a: int, b: date>>'}`,
  );
  const step = (i) =>
    [
      `.withColumn('c${i + 1}', col('c${i}').plus(1))`,
      `.withColumn('c${i + 1}', col('c${i}')).filter(col('c${i}').gt(0))`,
      `.withColumnRenamed('c${i}', 'c${i + 1}')`,
      `.withColumns({ c${i + 1}: col('c${i}') }).drop('c${i}')`,
    ][i < steps / 2 ? 0 : i % 4];
  return `import { createSession, defineSchema } from 'partwise';
import { col } from 'partwise/functions';

const schema = defineSchema('c0 int not null, name string not null, ${columns.join(', ')}');
const [row] = await createSession().read.csv('a.csv', { schema })
${Array.from({ length: steps }, (_, i) => step(i)).join('\n')}
.collect();
export const last: [number, string] = [row.c${steps}, row.name];
// @ts-expect-error: it is a number, and not any.
export const wrong: string = row.c${steps};
`;
}
