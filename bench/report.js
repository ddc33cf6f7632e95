// The results as Markdown tables.
const NAMES = {
  partwise: 'Partwise',
  duckdb: 'DuckDB',
  polars: 'Polars',
  'python-polars': 'Python Polars',
  sail: 'Sail',
  spark: 'Spark',
};
const FORMATS = { arrow: 'Arrow', csv: 'CSV', json: 'JSON', parquet: 'Parquet' };

const shown = (value, format) => (Number.isFinite(value) ? format(value) : '–');
const whole = (value) => Math.round(value).toLocaleString('en-US');
export const ms = (value) => shown(value, (time) => (time < 100 ? time.toFixed(1) : whole(time)));
export const megabytes = (bytes) => shown(bytes, () => whole(bytes / 1e6));
export const times = (ratio) => shown(ratio, () => `${ratio.toFixed(2)}×`);

export const meanRatio = (results) =>
  Math.exp(results.reduce((sum, { ratio }) => sum + Math.log(ratio), 0) / results.length);

export const table = (header, rows) =>
  [header, header.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |`).join('\n');

export function timeTable(results) {
  const engines = Object.keys(results[0].engines);
  return table(
    ['#', 'Source', 'Query', 'Read only', ...engines.map((engine) => NAMES[engine]), 'Ratio', 'Target'],
    results.map((result) => [
      result.id,
      FORMATS[result.format],
      result.title,
      ms(result.readMs),
      ...engines.map((engine) => ms(result.engines[engine]?.ms)),
      times(result.ratio),
      shown(result.target, (target) => `${target}×${result.ratio < target ? ', missed' : ''}`),
    ]),
  );
}

export function throughputTable(results) {
  const engines = Object.keys(results[0].engines).filter((engine) => engine !== 'spark');
  return table(
    ['#', 'M rows/s', 'MB/s', ...engines.map((engine) => `${NAMES[engine]} peak MB`)],
    results.map(({ id, rows, bytesRead, engines: measured }) => [
      id,
      (rows / measured.partwise.ms / 1000).toFixed(2),
      megabytes((1000 * bytesRead) / measured.partwise.ms),
      ...engines.map((engine) => megabytes(measured[engine]?.peakBytes)),
    ]),
  );
}

export const scalingTables = ({ byWorkers, byRows }) => [
  table(
    ['#', '1 worker, ms', '2 workers, ms', 'Speed-up'],
    byWorkers.map((row) => [row.id, ms(row.oneMs), ms(row.twoMs), times(row.speedUp)]),
  ),
  table(
    ['#', 'ms', '10× rows, ms', 'Time', 'Peak MB', '10× rows, peak MB', 'Memory'],
    byRows.map((row) => [
      row.id,
      ms(row.baseMs),
      ms(row.largeMs),
      times(row.timeRatio),
      megabytes(row.basePeak),
      megabytes(row.largePeak),
      times(row.memoryRatio),
    ]),
  ),
];
