import { type Origin, PartwiseError, unsupported } from '../../errors.js';

/** Spark's functions that Partwise lacks, by the feature that they belong to. */
const FEATURES: readonly (readonly [names: RegExp, feature: string])[] = [
  [/^(?:xpath(?:_(?:boolean|double|float|int|long|number|short|string))?|(?:from|to|schema_of)_xml)$/, 'XML'],
  [/^(?:from|to|schema_of)_(?:avro|protobuf)$/, 'Avro and Protobuf values'],
  [/^(?:(?:hll|kll|theta)_(?:sketch|union|merge|difference|intersection)\w*|approx_top_k_\w+)$/, 'sketches'],
  [/^st_(?:asbinary|geogfromwkb|geomfromwkb|setsrid|srid)$/, 'geospatial types'],
  [/^(?:collate|collation|collations)$/, 'collations'],
  [/^(?:(?:try_)?reflect|java_method)$/, 'calls into Java'],
  [/^input_file_block_(?:start|length)$/, "the blocks of a row's file"],
  [/^(?:sql_keywords|python_worker_logs)$/, "Spark's own listings"],
];

const TIME_FUNCTIONS = /^(?:time|current_time|make_time|(?:try_)?to_time|time_diff|time_trunc)$/;

/** Fails if the name is that of such a function, which is no mistake of the query's. */
export function refuseMissingFunction(name: string, origin?: Origin): void {
  if (TIME_FUNCTIONS.test(name))
    throw new PartwiseError('UNSUPPORTED_TIME_TYPE', 'Partwise does not support the TIME type.', { origin });
  const missing = FEATURES.find(([names]) => names.test(name));
  if (missing) throw unsupported(`${missing[1]} (the function ${name})`, origin);
}
