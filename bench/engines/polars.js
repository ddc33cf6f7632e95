import pl from 'nodejs-polars';

const scans = {
  arrow: (path) => pl.scanIPC(path),
  parquet: (path) => pl.scanParquet(path),
  csv: (path) => pl.scanCSV(path).withColumns(pl.col('xs').str.jsonDecode(pl.List(pl.Int32))),
};

/** The number of threads comes from POLARS_MAX_THREADS. */
export function open({ workload, files }) {
  const tables = () =>
    Object.fromEntries(Object.entries(files).map(([table, path]) => [table, scans[workload.format](path)]));
  const run = (query, streaming) => async () => {
    const frame = await query(pl, tables()).collect({ streaming });
    return workload.keepsTable ? frame : frame.rows();
  };
  return {
    spellings: workload.polars.flatMap((query) => [run(query, false), run(query, true)]),
    answer: (result) =>
      workload.keepsTable ? result.select(pl.col('ys').lst.sum().cast(pl.Int64).sum()).rows() : result,
    close() {},
  };
}
