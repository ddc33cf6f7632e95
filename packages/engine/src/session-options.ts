import { tmpdir } from 'node:os';
import { resolve } from 'node:path';
import { PartwiseError } from '#planner/errors';
import { WAREHOUSE_SETTING } from '#planner/settings';
import { absolutePath, isRemote, type S3Options } from '#worker/entry/tables';
import { machineCores, machineMemory } from './machine.js';

export interface SessionOptions {
  /** The most worker threads, as far as `memoryLimit` has room for them. By default, one for each available core. */
  readonly workers?: number;
  /** Cuts every input and shuffle into this many partitions, and always uses the pool. By default, size decides. */
  readonly partitions?: number;
  /** Bytes, or a size such as `'512mb'`, for all workers and jobs together. By default, half of the memory. */
  readonly memoryLimit?: number | string;
  /** Where rows go that do not fit `memoryLimit`, in a private folder for each job. By default, the system's. */
  readonly tempDir?: string;
  /** How many submitted jobs run at once. By default, as many as there are workers, and at least four. */
  readonly concurrency?: number;
  /** Settings under Spark's names. */
  readonly config?: Readonly<Record<string, string | number | boolean>>;
  /**
   * Confines the files that SQL text may name to these folders and URL prefixes. With `[]` it reaches only the views
   * that the program has registered, and the warehouse. The program's own `read` and `write` calls are not confined.
   */
  readonly allowedFolders?: readonly string[];
  /** Whether SQL text may write files and change the warehouse. By default it may, unless `allowedFolders` is set. */
  readonly allowWrites?: boolean;
  /** The folder or `s3://` prefix that keeps tables, views and functions. Without one they end with the session. */
  readonly warehouse?: string;
  /** How `s3://` paths are reached. By default, as AWS's usual variables and files say. */
  readonly s3?: S3Options;
  /** `sc://host:15002` runs the queries on Apache Spark. */
  readonly remote?: string;
}

/** The options, checked and with their defaults. */
export interface EngineOptions extends SessionOptions {
  readonly workers: number;
  readonly memoryLimit: number;
  readonly tempDir: string;
  readonly concurrency: number;
  readonly allowWrites: boolean;
}

const KNOWN = [
  'workers',
  'partitions',
  'memoryLimit',
  'tempDir',
  'concurrency',
  'config',
  'allowedFolders',
  'allowWrites',
  'warehouse',
  's3',
  'remote',
];
const MAX_WORKERS = 1024;
const MAX_PARTITIONS = 100_000;
const MIN_MEMORY = 2 ** 20;
/** What a thread takes before it holds any rows. */
const THREAD_BYTES = 20 * 2 ** 20;
/** With less memory than this, a further worker would mostly spill. */
const WORKER_BYTES = 32 * 2 ** 20;
/** So many threads take about as much as Node.js itself, which the limit does not count either. */
const ALWAYS_GRANTED = 4;

export const invalidOption = (name: string, expected: string, value: unknown) =>
  new PartwiseError(
    'INVALID_OPTION',
    `${name} must be ${expected}, not ${typeof value === 'string' ? `'${value}'` : String(value)}.`,
  );

export function engineOptions(options: SessionOptions): EngineOptions {
  if (typeof options !== 'object' || options === null) throw invalidOption('The options', 'an object', options);
  // A mistyped `allowedFolders` must not pass for a confinement.
  const unknown = Object.keys(options).find((name) => !KNOWN.includes(name));
  if (unknown) throw invalidOption('A session option', `one of ${KNOWN.join(', ')}`, unknown);
  const { tempDir = tmpdir(), allowedFolders, allowWrites = allowedFolders === undefined } = options;
  if (typeof allowWrites !== 'boolean') throw invalidOption('allowWrites', 'true or false', allowWrites);
  if (typeof tempDir !== 'string') throw invalidOption('tempDir', 'a path', tempDir);
  if (allowedFolders !== undefined && !(Array.isArray(allowedFolders) && allowedFolders.every(isPath))) {
    throw invalidOption('allowedFolders', 'an array of paths', allowedFolders);
  }
  const memoryLimit =
    options.memoryLimit === undefined ? Math.floor(machineMemory() / 2) : parseSize(options.memoryLimit);
  const workers = workersFor(count('workers', options.workers, MAX_WORKERS), memoryLimit);
  return {
    ...options,
    workers,
    partitions: count('partitions', options.partitions, MAX_PARTITIONS),
    concurrency: count('concurrency', options.concurrency, Number.MAX_SAFE_INTEGER) ?? Math.max(workers, 4),
    memoryLimit,
    tempDir: resolve(tempDir),
    allowedFolders: allowedFolders?.map((folder) => (isRemote(folder) ? folder : resolve(folder))),
    allowWrites,
    warehouse: warehouseOf(options),
    s3: s3Options(options.s3),
  };
}

function warehouseOf({ warehouse, config, remote }: SessionOptions): string | undefined {
  if (remote !== undefined && warehouse !== undefined)
    throw new PartwiseError('INVALID_OPTION', "A remote session has Spark's tables, and takes no warehouse.");
  const setting = remote === undefined ? config?.[WAREHOUSE_SETTING] : undefined;
  const [own, other] = [warehouse, setting].map((path) => {
    if (path === undefined) return undefined;
    if (isPath(path) && !/^https?:/i.test(String(path))) return absolutePath(String(path));
    throw invalidOption('warehouse', 'a folder or an s3:// prefix', path);
  });
  if (own === undefined || other === undefined || own === other) return own ?? other;
  throw new PartwiseError('INVALID_OPTION', `The option warehouse and the setting ${WAREHOUSE_SETTING} differ.`);
}

/** No value is repeated in an error, since it may be a secret. */
function s3Options(given: S3Options = {}): S3Options {
  const refuse = (reason: string) => new PartwiseError('INVALID_OPTION', `The option s3${reason}.`);
  if (typeof given !== 'object' || given === null) throw refuse(' must be an object');
  const { endpoint, region, credentials, ...others } = given;
  const [unknown] = Object.keys(others);
  if (unknown) throw refuse(` has endpoint, region and credentials, but no ${unknown}`);
  if (endpoint !== undefined && !(typeof endpoint === 'string' && /^https?:\/\/./i.test(endpoint)))
    throw refuse('.endpoint must be a URL that starts with http:// or https://');
  if (region !== undefined && !isPath(region)) throw refuse('.region must be a name');
  const areKeys =
    typeof credentials === 'object' && isPath(credentials?.accessKeyId) && isPath(credentials.secretAccessKey);
  if (!(credentials === undefined || credentials === 'anonymous' || typeof credentials === 'function' || areKeys))
    throw refuse(".credentials must have an accessKeyId and a secretAccessKey, or be a function or 'anonymous'");
  return { endpoint, region, credentials };
}

const isPath = (path: unknown) => typeof path === 'string' && path !== '';

function count(name: string, value: number | undefined, most: number): number | undefined {
  if (value === undefined || (Number.isInteger(value) && value >= 1 && value <= most)) return value;
  throw invalidOption(name, `a whole number from 1 to ${most}`, value);
}

function workersFor(wanted: number | undefined, memoryLimit: number): number {
  if (wanted !== undefined) return Math.min(wanted, Math.max(ALWAYS_GRANTED, Math.floor(memoryLimit / THREAD_BYTES)));
  const memory = Math.min(memoryLimit, machineMemory() / 2);
  return Math.max(1, Math.min(machineCores(), Math.floor(memory / WORKER_BYTES)));
}

/** As in Spark, a kilobyte is 1,024 bytes. */
function parseSize(size: number | string): number {
  const [, amount, unit] = /^\s*(\d+(?:\.\d+)?)\s*([kmgt]?)(?:i?b)?\s*$/i.exec(String(size)) ?? [];
  const bytes = Math.floor(Number(amount) * 1024 ** (unit ? 'kmgt'.indexOf(unit.toLowerCase()) + 1 : 0));
  if (bytes >= MIN_MEMORY) return bytes;
  throw invalidOption('memoryLimit', "a size of at least 1mb, such as '512mb' or '2gb'", size);
}
