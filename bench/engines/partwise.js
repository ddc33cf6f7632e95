import { createSession } from '../../dist/index.js';

export function open({ workload, files, output, threads, memoryLimit }) {
  const session = createSession({ workers: threads, memoryLimit });
  // A view holds only the path, so every run starts from the file.
  const reader = workload.schema ? session.read.schema(workload.schema.sql) : session.read;
  for (const [table, path] of Object.entries(files))
    reader[workload.format](path, workload.options).createOrReplaceTempView(table);
  const query = () => session.sql(workload.sql);
  if (workload.action)
    return { spellings: [() => workload.action(query())], answer: (rows) => rows, close: () => session.close() };
  if (output) {
    const write = () => query().write[workload.writes](output, { mode: 'overwrite' });
    return { spellings: [write], answer: () => [], close: () => session.close() };
  }
  return {
    spellings: [() => (workload.keepsTable ? query().toArrow() : query().collect())],
    answer: (result) =>
      workload.keepsTable
        ? [[result.batches.reduce((sum, batch) => sum + sumOfElements(batch), 0)]]
        : result.map(Object.values),
    bytesRead: async () => (await session.submit(query()).result).metrics.bytesRead,
    close: () => session.close(),
  };
}

function sumOfElements({ data, numRows }) {
  const [{ valueOffsets, children }] = data.children;
  return children[0].values.subarray(valueOffsets[0], valueOffsets[numRows]).reduce((sum, value) => sum + value, 0);
}
