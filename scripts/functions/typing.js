// What the registry cannot tell the wrappers: where a string is a value, and the types that depend on the arguments'.

const words = (text) => text.trim().split(/\s+/);
const byName = (table) =>
  new Map(Object.entries(table).flatMap(([key, names]) => words(names).map((name) => [name, key])));

/** Under these names, a parameter's string is a value in every function. */
const VALUE_PARAMETERS = words(`
  pattern regex format unit zone separator delimiter field path schema options charset characters pad
  message nullText escape default weekday mode padding`);

/** The other positions at which it is. They follow PySpark, and add those of a text to look for. */
const VALUE_POSITIONS = byName({
  0: 'locate position schema_of_json schema_of_csv',
  1: `array_append array_prepend array_contains array_position array_remove element_at try_element_at map_contains_key
      instr session_window encode contains startswith endswith`,
  2: 'array_insert variant_get try_variant_get',
  '0 1': 'convert_timezone',
  '1 2': 'decode json_tuple translate regexp_replace replace parse_url try_parse_url str_to_map sentences',
  '1 2 3': 'window',
  '1 2 3 4': 'mask',
});

export const takesValue = (name, parameter, position) =>
  VALUE_PARAMETERS.includes(parameter) || (VALUE_POSITIONS.get(name)?.split(' ').includes(String(position)) ?? false);

/** Result types, but for NULL. `$1` is the type of the first argument, and `$*` that of any. */
export const RESULT_TYPES = byName({
  boolean: 'array_contains map_contains_key between ilike in bool_and bool_or boolean',
  number: `size instr regexp_count array_size regr_count regr_avgx regr_avgy percentile_cont percentile_disc e pi nanvl tinyint smallint int bigint
           float double to_unix_timestamp unix_timestamp bit_and bit_or bit_xor shiftleft shiftright shiftrightunsigned`,
  string: `try_validate_utf8 try_parse_url try_url_decode current_catalog input_file_name current_schema version collation
           to_json to_csv regexp_substr space string typeof decimal date to_number try_to_number current_date localtimestamp current_timezone
           make_timestamp_ntz try_make_timestamp_ntz from_unixtime to_date try_to_date to_timestamp_ntz`,
  Date: `timestamp current_timestamp make_timestamp make_timestamp_ltz try_make_timestamp try_make_timestamp_ltz
         to_timestamp try_to_timestamp window_time`,
  Uint8Array: 'binary to_binary try_to_binary try_aes_decrypt',
  null: 'assert_true',
  'number | string': 'extract',
  'number | number[]': 'percentile',
  '{ x: NotNull<$1>; y: number }[]': 'histogram_numeric',
  '{ item: $1; count: number }[]': 'approx_top_k',
  '{ start: Date; end: Date }': 'window session_window',
  '{ months: number; days: number; microseconds: number }': 'try_make_interval',
  'NotNull<$1>': `slice sort_array shuffle array_remove array_distinct array_intersect array_except substring left lpad rpad
                  overlay reverse min max min_by max_by first last mode nullif nullifzero nth_value listagg`,
  'NotNull<$1> | NotNull<$1>[]': 'percentile_approx',
  'NotNull<$3>': 'timestampadd',
  'NotNull<$*>': 'concat array_union map_concat greatest least',
  'NotNull<$1> | $2': 'nvl',
  'NotNull<$1> | number': 'zeroifnull',
  '$1 | $3': 'lag lead',
  '$2 | $3': 'if nvl2',
  'string | Uint8Array': 'elt',
  'Arithmetic<$1>': 'sum try_sum avg try_avg median negative positive abs round bround',
  'Arithmetic<$1> | number': 'ceil floor',
  'Arithmetic<$*>': '% pmod try_add try_subtract try_multiply try_divide try_mod uniform',
  '$*[]': 'array',
  '$1[]': 'array_repeat',
  'NotNull<$1>[]': 'collect_list collect_set sequence',
  'ElementOf<$1>': 'get element_at try_element_at array_min array_max explode explode_outer',
  'NotNull<ElementOf<$1>>': 'flatten',
  'NotNull<ElementOf<$1>>[]': 'array_compact',
  '(ElementOf<$1> | $2)[]': 'array_append array_prepend',
  '(ElementOf<$1> | $3 | null)[]': 'array_insert',
  'Record<string, unknown>[]': 'arrays_zip',
  'KeyOf<$1>[]': 'map_keys',
  'ValueOf<$1>[]': 'map_values',
  '{ key: KeyOf<$1>; value: ValueOf<$1> }[]': 'map_entries',
  'Map<NotNull<ElementOf<$1>>, ElementOf<$2>>': 'map_from_arrays',
  'Map<unknown, unknown>': 'map map_from_entries',
  unknown:
    'posexplode posexplode_outer inline inline_outer stack from_json from_csv json_tuple to_variant_object try_parse_json try_variant_get variant_explode variant_explode_outer',
});

/** When a function is NULL, where its signature computes that or leaves it to other functions. */
export const NULLABILITY = byName({
  never: `e pi typeof current_date current_timestamp localtimestamp current_timezone regr_count nvl zeroifnull if nvl2
          array explode`,
  strict:
    'map_keys map_values map_entries size instr ilike between array_size space map_contains_key array_append array_prepend array_compact',
});
