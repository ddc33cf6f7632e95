// SQL: the registry's examples and seed queries, mutated by token so that most still parse.
import { createSession } from 'partwise';
import { families } from '../../scripts/load-families.js';
import { mutateList, mutateText, tokensOf } from './mutate.js';
import { FRAMES, GROUP_FRAMES, QUERIES, TYPES, VALUES, VIEWS } from './sql-seeds.js';

const documented = Object.values(families)
  .flatMap(Object.entries)
  .filter(([, { doc }]) => doc !== undefined);
const functions = documented.filter(([name]) => /^\w+$/.test(name));
const ofGroups = functions.filter(
  ([, { role, example }]) =>
    role === 'aggregate' || role === 'window' || (role === 'lowered' && example[0].startsWith('SELECT')),
);
const ofRows = functions.filter((each) => !ofGroups.includes(each));
const examples = documented.map(([, { example }]) => example[0]);
const isQuery = (sql) => /^(SELECT|WITH) /.test(sql);
const expressions = examples.filter((sql) => !isQuery(sql));
const names = functions.flatMap(([name, { aliases = [] }]) => [name, ...aliases]).filter((name) => /^\w+$/.test(name));

const INTEGRAL = ['tinyint', 'smallint', 'int', 'bigint'];
const CLASSES = {
  integral: INTEGRAL,
  numeric: [...INTEGRAL, 'float', 'double', 'decimal'],
  ansiInterval: ['yearMonthInterval', 'dayTimeInterval'],
};

/** Tokens that can take one another's place. */
const KINDS = [
  [...Object.values(VALUES).map(([column]) => column), 'k', 'v', 'w'],
  ['+', '-', '*', '/', '%', 'DIV', '&', '||', '=', '<', '>', '<=>', '<>', '>='],
  ['AND', 'OR'],
  ['LEFT', 'RIGHT', 'FULL', 'INNER', 'SEMI', 'ANTI', 'CROSS'],
  ['UNION', 'EXCEPT', 'INTERSECT'],
  ['ROWS', 'RANGE'],
  ['PRECEDING', 'FOLLOWING'],
  ['CUBE', 'ROLLUP'],
  ['WHERE', 'HAVING', 'ORDER BY', 'GROUP BY'],
];

const FRAGMENTS = [
  ...`\\'"%$*+?^.,:-/()[]{}<>|09 \0é😀`,
  '\\\\',
  '99999999999',
  'SSSSSSSSSS',
  'MMMMM',
  'null',
  '__proto__',
];

/** A value that a parameter of the registry most likely accepts. */
function valueFor(random, accepts = 'any') {
  const one = Array.isArray(accepts) ? random.pick(accepts) : accepts;
  if (one.lambda)
    return `${random.pick(['x', '(x, o)'])} -> ${random.pick(['x', 'x IS NULL', 'x = x', valueFor(random)])}`;
  const kind = one.kind ?? random.pick(CLASSES[one] ?? [one]);
  const values = (!random.oneIn(10) && VALUES[kind]) || random.pick(Object.values(VALUES));
  if (random.oneIn(20)) return one.kind && TYPES.includes(kind) ? `CAST(NULL AS ${kind})` : 'NULL';
  return random.oneIn(3) ? values[0] : random.pick(values);
}

function call(random, among = ofRows) {
  const [name, { parameters }] = random.pick(among);
  const args = Object.entries(parameters).flatMap(([key, accepts]) => {
    const count = key.startsWith('...') ? random.below(4) : key.endsWith('?') ? random.below(2) : 1;
    return Array.from({ length: count }, () => valueFor(random, accepts));
  });
  return `${name}(${args.join(', ')})`;
}

function expression(random) {
  return random.pick([
    () => valueFor(random),
    () => call(random),
    () => `(${random.pick(expressions)})`,
    () => `(${valueFor(random)} ${random.pick(KINDS[1])} ${valueFor(random)})`,
    () => `${random.pick(['CAST', 'TRY_CAST'])}(${valueFor(random)} AS ${random.pick(TYPES)})`,
  ])();
}

/** What may stand where a token does, or undefined for punctuation and most keywords. */
function replacement(random, token, next) {
  if (token === '*' && /^(\)|FROM|EXCEPT|,)$/.test(next)) return undefined;
  if (next === '(' && names.includes(token)) return random.pick(names);
  if (token.startsWith("'")) {
    if (random.oneIn(3)) return valueFor(random, 'string');
    const text = `'${mutateText(random, token.slice(1, -1), FRAGMENTS).replace(/\\.|['\\]/gs, (s) => (s[1] ? s : `\\${s}`))}'`;
    // Behind a condition on a column, the text escapes constant folding.
    return random.oneIn(4) ? `IF(b, ${text}, ${token})` : text;
  }
  if (/^\d/.test(token))
    return random.oneIn(4) ? expression(random) : valueFor(random, random.pick(['int', 'numeric']));
  const kind = KINDS.find((tokens) => tokens.includes(token));
  if (kind !== KINDS[0]) return kind && random.pick(kind);
  return random.pick([
    () => random.pick(kind),
    () => random.pick(kind),
    () => expression(random),
    () =>
      random
        .pick([
          'max(#)',
          '(SELECT #)',
          'first(#) OVER ()',
          'explode(array(#))',
          '(# IN (SELECT k FROM u))',
          'transform(array(1), x -> #)[0]',
        ])
        .replace('#', token),
  ])();
}

function mutate(random, sql) {
  let tokens = tokensOf(sql);
  if (random.oneIn(8)) return mutateList(random, tokens, () => tokensOf(random.pick(QUERIES))).join(' ');
  for (let count = random.pick([1, 1, 2]), tries = 0; count > 0 && tries < 50; tries++) {
    const at = random.below(tokens.length);
    const token = replacement(random, tokens[at], tokens[at + 1]);
    if (token === undefined) continue;
    tokens = tokens.with(at, token);
    count--;
  }
  return tokens.join(' ');
}

function query(random) {
  const framed = (sql, frames = FRAMES) => (isQuery(sql) ? sql : random.pick(frames).replaceAll('#', () => sql));
  const nested = (sql) =>
    !isQuery(sql)
      ? sql
      : random
          .pick([
            'SELECT count(*) FROM (#)',
            'SELECT i FROM t WHERE EXISTS (#)',
            'SELECT q.* FROM u, LATERAL (#) q',
            '#',
            '#',
            '#',
          ])
          .replace('#', () => sql);
  return random.pick([
    () => framed(call(random)),
    () => framed(expression(random)),
    () => framed(call(random, ofGroups), GROUP_FRAMES),
    () => framed(mutate(random, random.pick(examples))),
    () => nested(mutate(random, random.pick(QUERIES))),
  ])();
}

/** With no folder allowed, no mutation can make a query touch a file. */
function open(options) {
  const session = createSession({ workers: 1, memoryLimit: '512mb', allowedFolders: [], ...options });
  for (const view of VIEWS) session.sql(view);
  return session;
}

const MODES = {
  ansi: {},
  legacy: { config: { 'spark.sql.ansi.enabled': 'false', 'spark.sql.session.timeZone': 'America/Los_Angeles' } },
  simd: { config: { 'partwise.simd': 'always' } },
  partitioned: { partitions: 2 },
};

export function sqlTarget() {
  const sessions = Object.fromEntries(Object.entries(MODES).map(([mode, options]) => [mode, open(options)]));
  return {
    make: (random) => ({
      text: query(random),
      mode: random.oneIn(10) ? 'partitioned' : random.pick(['ansi', 'legacy', 'simd']),
      action: random.pick(['collect', 'collect', 'collect', 'toArrow', 'toArrow', 'explain']),
    }),
    async run({ text, mode, action }) {
      // A statement may change its session, and no case may depend on an earlier one.
      const own = /^\W*(SELECT|WITH|FROM)\b/.test(text) ? undefined : open(MODES[mode]);
      try {
        // A valid query may rightly run for ever.
        await (own ?? sessions[mode]).sql(text)[action](action === 'explain' ? undefined : { timeoutMs: 5000 });
      } finally {
        await own?.close();
      }
    },
    close: () => Promise.all(Object.values(sessions).map((session) => session.close())),
  };
}
