import { execFileSync } from 'node:child_process';
import { existsSync, renameSync } from 'node:fs';

export const TABLES = ['lineitem', 'orders', 'customer', 'part', 'partsupp', 'supplier', 'nation', 'region'];

/** The path of a table at scale factor 1. A folder that is not there is filled by `tpcgen-cli`. */
export function tpchFile(folder, table) {
  if (!existsSync(folder)) {
    console.error(`writing ${folder}`);
    const args = ['tpch', 'parquet', '-s', '1', '--output-dir', `${folder}.partial`];
    try {
      execFileSync('tpcgen-cli', args, { stdio: ['ignore', 2, 2] });
    } catch (cause) {
      if (cause.code !== 'ENOENT') throw cause;
      throw new Error('Run `pip install tpcgen-cli`, or name a folder of TPC-H Parquet files with --data.', { cause });
    }
    renameSync(`${folder}.partial`, folder);
  }
  return `${folder}/${table}.parquet`;
}
