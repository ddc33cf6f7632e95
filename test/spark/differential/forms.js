// The ways to make a value of each type. `{type}` is an argument, `{x:type -> type}` a lambda and `[a|b]` a choice.
// `T` is the type being made, and `E` its element. `A` and `B` are any element types, and `N` and `M` any numeric ones.

const lines = (text) => text.trim().split(/\s*(?:\n|;;)\s*/);

export const FOR_ANY_TYPE = lines(`
  if({boolean}, {T}, {T}) ;; coalesce({T}, {T}) ;; CASE WHEN {boolean} THEN {T} WHEN {boolean} THEN {T} END
  nvl2({A}, {T}, {T}) ;; aggregate({array<A>}, {T}, {x:T y:A -> T})`);

export const FOR_ORDERED_TYPE = lines(`
  [greatest|least]({T}, {T}) ;; nullif({T}, {T}) ;; [array_max|array_min]({array<T>})
  [get|element_at|try_element_at]({array<T>}, [1|2|-1|3])`);

export const FOR_NUMBER = lines(`
  ({T} [+|-|*] {T}) ;; ({T} [+|-|*|%] {T}) ;; (- {T}) ;; abs({T}) ;; pmod({T}, {T})
  [try_add|try_subtract|try_multiply|try_mod]({T}, {T}) ;; [round|bround]({T}, [0|1|-1|2])
  [CAST|TRY_CAST]({N} AS T) ;; [CAST|TRY_CAST|TRY_CAST]({string} AS T) ;; CAST({boolean} AS T)
  aggregate({array<T>}, {T}, (sum, e) -> CAST(sum [+|+|*] e AS T)) ;; aggregate({array<T>}, {T}, (best, e) -> [least|greatest](best, e))
  aggregate(transform({array<A>}, {x:A -> T}), {T}, (sum, e) -> if(e [>|<>] 0, CAST(sum + e AS T), sum), {x:T -> T})
  aggregate(zip_with({array<T>}, {array<T>}, {x:T y:T -> T}), {T}, (sum, e) -> CAST(sum + coalesce(e, 0) AS T))`);

export const FOR_ARRAY = lines(`
  transform({array<A>}, {x:A -> E}) ;; transform({array<A>}, {x:A -> E}) ;; transform({array<A>}, {x:A y:int -> E})
  filter({T}, {x:E -> boolean}) ;; filter({T}, {x:E y:int -> boolean}) ;; zip_with({array<A>}, {array<B>}, {x:A y:B -> E})
  array({E}, {E}) ;; concat({T}, {T}) ;; [reverse|array_distinct|array_compact|array_sort|sort_array]({T})
  sort_array({T}, false) ;; [array_union|array_intersect|array_except]({T}, {T}) ;; slice({T}, [1|2|-1|-3], [0|1|2|5])
  [array_append|array_prepend|array_remove]({T}, {E}) ;; array_repeat({E}, [0|2|-1]) ;; array_insert({T}, [1|3|-1|-4], {E})
  flatten(array({T}, {T}))`);

export const FOR_TYPE = {
  boolean: lines(`
    ({A} [=|<|<=|>|<>|<=>] {A}) ;; ({N} [=|<|>=|<=>] {M}) ;; ({N} [=|<|>] {N}) ;; ({boolean} [AND|OR] {boolean})
    ({boolean} [AND|OR] {boolean}) ;; (NOT {boolean}) ;; ({A} IS [NULL|NOT NULL]) ;; ({A} [IN|NOT IN] ({A}, {A}))
    ({N} BETWEEN {N} AND {M}) ;; [exists|forall]({array<A>}, {x:A -> boolean}) ;; [exists|forall]({array<A>}, {x:A -> boolean})
    [exists|forall]({array<N>}, {x:N -> boolean}) ;; array_contains({array<A>}, {A}) ;; arrays_overlap({array<A>}, {array<A>})
    isnan({double}) ;; ({string} [LIKE|ILIKE] ['a%'|'%b%'|'_'|'_x'|'%É']) ;; [contains|startswith|endswith]({string}, {string})
    ({string} RLIKE ['^a'|'b$'|'^.$'|'\\\\w\\\\s']) ;; map_contains_key({map}, {string}) ;; TRY_CAST({string} AS boolean)
    ([lower|upper|trim]({string}) LIKE ['%a%b%'|'a_%'|'%B%X'|'%é%_']) ;; ({string} RLIKE ['a.*b'|'\\\\d+,'|'(?i)ab?'|'é+'])
    array_contains(split({string}, ','), {string}) ;; exists({array<N>}, e -> e [>|=] [array_max|array_min]({array<N>}))
    ({date} [<|=] {timestamp}) ;; CAST({N} AS boolean)`),
  int: lines(`
    [size|array_size]({array<A>}) ;; size({map}) ;; [length|octet_length|ascii]({string}) ;; [instr|levenshtein|find_in_set]({string}, {string})
    locate({string}, {string}, [0|1|2]) ;; ({int} [&|^] {int}) ;; [shiftleft|shiftright|shiftrightunsigned]({int}, {int})
    bit_count({bigint}) ;; [year|month|day|dayofweek|weekofyear|dayofyear|quarter]({date}) ;; datediff({date}, {date})
    [hour|second]({timestamp}) ;; {pair}.n ;; try_element_at({map}, {string}) ;; try_element_at({map}, ['a'|'b']) ;; hash({A}) ;; int(CAST({N} AS [tinyint|smallint]))`),
  bigint: lines(`
    ({bigint} [+|*|DIV] {int}) ;; ({bigint} DIV {bigint}) ;; [floor|ceil]({double}) ;; array_position({array<A>}, {A}) ;; xxhash64({A})
    ({bigint} [&|^] {bigint}) ;; [shiftleft|shiftright|shiftrightunsigned]({bigint}, {int}) ;; [unix_micros|unix_seconds|bigint]({timestamp})`),
  double: lines(`
    ({N} / {double}) ;; try_divide({int}, {bigint}) ;; ({double} [+|*] {N}) ;; [sqrt|signum|rint]({double}) ;; nanvl({double}, {double})
    double(float({N})) ;; pow({double}, 2)
    aggregate({array<double>}, named_struct('s', 0D, 'n', 0), (a, e) -> named_struct('s', a.s + e, 'n', a.n + 1), a -> try_divide(a.s, a.n))
    months_between({timestamp}, {date})`),
  'decimal(10,2)': lines(`
    [CAST|TRY_CAST]({T} [+|*|/|%] {T} AS T) ;; TRY_CAST({T} [*|/|-] {bigint} AS T) ;; TRY_CAST([floor|ceil]({T}) AS T)`),
  string: lines(`
    [upper|lower|trim|ltrim|reverse|initcap|hex|md5|soundex]({string}) ;; concat({string}, {string}) ;; concat_ws(',', {string}, {array<string>})
    substring({string}, {int}, {int}) ;; [left|right]({string}, {int}) ;; [lpad|rpad]({string}, [0|2|5], {string})
    [replace|translate]({string}, {string}, {string}) ;; btrim({string}, {string}) ;; repeat({string}, [0|2]) ;; string({A}) ;; string({N})
    string({array<A>}) ;; string({map}) ;; string({timestamp}) ;; array_join({array<string>}, '-'[|, '?']) ;; to_json({array<A>})
    substring_index({string}, {string}, [1|-1|2]) ;; split_part({string}, {string}, [1|-1|2]) ;; {pair}.s
    substring({string}, [1|2|0|-2], [0|1|3]) ;; split_part({string}, [','|'b'|'ab'], [1|2|-1|-2]) ;; CASE WHEN {boolean} THEN 'a' WHEN {boolean} THEN 'b' END
    regexp_replace({string}, ['a'|'.'|'b*'], ['$0$0'|'']) ;; date_format({timestamp}, ['yyyy-MM-dd HH'|'E d MMM yy'|'D Q a'])`),
  date: lines(`
    [date_add|date_sub|add_months]({date}, {int} % 500) ;; last_day({date}) ;; trunc({date}, ['year'|'week'|'quarter'])
    date({timestamp}) ;; next_day({date}, 'MO')`),
  timestamp: lines(`
    timestamp({date}) ;; date_trunc(['day'|'week'|'second'], {timestamp}) ;; ({timestamp} + INTERVAL [1 MONTH|36 HOURS|-1 SECOND])
    [from_utc_timestamp|to_utc_timestamp]({timestamp}, 'America/New_York')`),
  'array<int>': lines(
    'map_values({map}) ;; flatten({array<array<int>>}) ;; sequence({int} % 4, {int} % 5) ;; {array<pair>}.n',
  ),
  'array<string>': lines("map_keys({map}) ;; split({string}, [','|''|'b'][|, 2]) ;; {array<pair>}.s"),
  pair: lines("named_struct('n', {int}, 's', {string})"),
  map: lines(`
    map_filter({map}, {x:string y:int -> boolean}) ;; transform_values({map}, {x:string y:int -> int})
    map_zip_with({map}, {map}, {x:string y:int z:int -> int}) ;; transform_keys({map}, {x:string y:int -> string})
    map('a', {int}, 'z', {int}) ;; map_from_entries(map_entries({map}))`),
};

/** Those whose result does not depend on the order of the rows. Sums of doubles do, and so are left out. */
export const AGGREGATES = lines(`
  count([|DISTINCT ]{A}) ;; count_if({boolean}) ;; [bool_and|bool_or]({boolean}) ;; [bool_and|bool_or]({boolean})
  [min|max]({A}) ;; [min|max]({N}) ;; [sum|try_sum|avg]([|DISTINCT ]{int}) ;; [sum|avg]({decimal(10,2)}) ;; sum({bigint} % 1000000007)
  sort_array([collect_list|collect_set]({[int|string|bigint|date]})) ;; [bit_and|bit_or|bit_xor]({bigint}) ;; median({int})
  [min|max]({A}) FILTER (WHERE {boolean}) ;; [stddev_pop|var_samp]({int} % 100)`);
