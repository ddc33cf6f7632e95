import { PartwiseError } from './errors.js';

export const CATALOG_NAME = 'spark_catalog';
export const DEFAULT_DATABASE = 'default';
/** Holds the global temporary views. */
export const GLOBAL_DATABASE = 'global_temp';
export const WAREHOUSE_SETTING = 'spark.sql.warehouse.dir';

type When = 'auto' | 'always' | 'never';

/** The settings that decide a query's meaning, captured when it is built. */
export interface Settings {
  readonly ansi: boolean;
  readonly timeZone: string;
  /** The current one, which USE sets. */
  readonly database: string;
  /** For Spark, which may have other catalogs: the names that USE is given, in turn, to get to the current database. */
  readonly uses?: readonly (readonly string[])[];
  readonly shufflePartitions: number | undefined;
  /** The estimated bytes up to which a join broadcasts a side; negative for never. */
  readonly broadcastThreshold: number | undefined;
  readonly threeValuedExists: boolean;
  /** `auto` uses SIMD once an expression has seen enough data to repay compiling it. */
  readonly simd: When;
  /** `auto` reorders, splits and reduces joins, and shares plans, where the estimates say that it pays. */
  readonly rewrites: When;
  /** Every setting as it was given, under Spark's name. */
  readonly config: Readonly<Record<string, string>>;
}

export function parseSettings(config: Readonly<Record<string, string>>, database = DEFAULT_DATABASE): Settings {
  const flag = (key: string, fallback: boolean) => {
    const value = config[key]?.trim().toLowerCase() ?? String(fallback);
    if (value !== 'true' && value !== 'false') throw invalidSetting(key, config[key], 'true or false');
    return value === 'true';
  };
  const count = (key: string) => {
    if (config[key] === undefined) return undefined;
    if (!/^\s*[1-9]\d*\s*$/.test(config[key])) throw invalidSetting(key, config[key], 'a positive whole number');
    return Number(config[key]);
  };
  const size = (key: string) => {
    if (config[key] === undefined) return undefined;
    const match = /^\s*(-?\d+)([kmgt]?)b?\s*$/.exec(config[key].toLowerCase());
    if (!match) throw invalidSetting(key, config[key], 'a size such as 10mb, or -1');
    return Number(match[1]) * 1024 ** ['', 'k', 'm', 'g', 't'].indexOf(match[2]);
  };
  const when = (key: string): When => {
    const value = config[key]?.trim() ?? 'auto';
    if (value === 'auto' || value === 'always' || value === 'never') return value;
    throw invalidSetting(key, value, 'auto, always or never');
  };
  return {
    database,
    simd: when('partwise.simd'),
    rewrites: when('partwise.rewrites'),
    ansi: flag('spark.sql.ansi.enabled', true),
    timeZone: config['spark.sql.session.timeZone']?.trim() ?? 'UTC',
    shufflePartitions: count('spark.sql.shuffle.partitions'),
    broadcastThreshold: size('spark.sql.autoBroadcastJoinThreshold'),
    threeValuedExists: flag('spark.sql.legacy.followThreeValuedLogicInArrayExists', true),
    config,
  };
}

const invalidSetting = (key: string, value: string, expected: string) =>
  new PartwiseError('INVALID_CONF_VALUE', `The value '${value}' of ${key} is invalid: it must be ${expected}.`);
