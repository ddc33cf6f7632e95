import { fileURLToPath } from 'node:url';

export const DATA_FOLDER = process.env.PARTWISE_BENCH_DATA ?? fileURLToPath(new URL('data', import.meta.url));
