import { spawnSync } from 'node:child_process';
import { copyFileSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';

const CLI = resolve('dist/cli.js');
const cwd = mkdtempSync(join(tmpdir(), 'partwise-cli-'));
afterAll(() => rmSync(cwd, { recursive: true }));

const write = (name, text) => writeFileSync(join(cwd, name), text);
const read = (name) => readFileSync(join(cwd, name), 'utf8');
const partwise = (args, input = '') => spawnSync(process.execPath, [CLI, ...args], { cwd, input, encoding: 'utf8' });
const csv = (query, ...flags) => ['sql', query, '--format', 'csv', ...flags];

copyFileSync('examples/data/orders.csv', join(cwd, 'orders.csv'));
write('t.csv', 'id,name\n1,Ada\n2,\n');
write(
  'script.sql',
  "\ufeffSET spark.sql.ansi.enabled = false;\nCREATE TEMP VIEW v AS SELECT ';' AS s;\nSELECT s, 1 / 0 AS n FROM v;",
);

describe('sql, explain and schema', () => {
  test.each([
    [
      ['sql', "FROM 't.csv'"],
      '┌────┬──────┐\n│ id │ name │\n├────┼──────┤\n│  1 │ Ada  │\n│  2 │ NULL │\n└────┴──────┘\n',
    ],
    [csv('FROM csv.`t.csv`'), 'id,name\n1,Ada\n2,\n'],
    [csv('SELECT * FROM t WHERE id > 9', '--table', 't=t.csv'), 'id,name\n'],
    [['sql', "FROM 't.csv'", '--format=jsonl'], '{"id":1,"name":"Ada"}\n{"id":2,"name":null}\n'],
    [
      ['sql', 'SELECT 9007199254740993 + id AS n FROM range(2)', '--format', 'json', '--partitions', '2'],
      '[\n{"n":9007199254740993},\n{"n":9007199254740994}\n]\n',
    ],
    [['sql', 'FROM range(0)', '--format', 'json'], '[]\n'],
    [csv("DECLARE n = 1; EXECUTE IMMEDIATE 'SET VAR n = 2'; EXECUTE IMMEDIATE 'SELECT n'"), 'n\n2\n'],
    [csv('FROM IDENTIFIER(:t) SELECT count(*) n', '-p', 't=csv.`t.csv`', '--no-header'), 'n\n3\n'],
    [csv("CREATE TEMP FUNCTION n() RETURN SELECT count(*) FROM 't.csv'; SELECT n()", '--no-header'), 'n()\n3\n'],
    [csv('-- a comment\nSELECT 1 AS n'), 'n\n1\n'],
    [['sql', '-f', 'script.sql', '--format', 'csv'], 's,n\n;,\n'],
    [csv('SELECT 1 / 0 AS n, 2 AS m', '--conf', 'spark.sql.ansi.enabled=false'), 'n,m\n,2\n'],
    [
      csv(
        'SELECT :a + 1 AS a, :b AS b, typeof(:c) AS c, size(:d) AS d',
        '-p',
        'a=9007199254740993',
        '-p',
        'b=007',
        '-p',
        "c='5'",
        '-p',
        'd=[1,2]',
      ),
      'a,b,c,d\n9007199254740994,007,string,2\n',
    ],
    [csv("SELECT count(*) AS n FROM 't.csv'", '--header', 'false'), 'n\n3\n'],
    [csv("SELECT count(*) AS n FROM 't.csv' WITH (header = true)", '--no-header'), 'n\n2\n'],
    [csv("SELECT name IS NULL AS n FROM 't.csv' WHERE id = 1", '--nullValue', 'Ada'), 'n\ntrue\n'],
    [['schema', 't.csv', '--format', 'ddl'], 'id bigint, name string\n'],
    [['schema', 't.csv', '--typescript'], 'export interface TRow {\n  id: number | null;\n  name: string | null;\n}\n'],
    [['schema', 'orders.csv'], /│ quantities +│ array<bigint> +│/],
    [['explain', "SELECT region, bool_and(id > 0) FROM 'orders.csv' GROUP BY 1", '--partitions', '3'], /Exchange/],
    [['--help'], /partwise check FILE/],
    [['check', '-h'], /--format FORMAT +text, json, junit/],
    [['--version'], /^\d+\.\d+\.\d+\n$/],
  ])('%j', (args, expected) => {
    const { stdout, stderr, status } = partwise(args);
    expect({ stderr, status }).toEqual({ stderr: '', status: 0 });
    expect(stdout).toEqual(typeof expected === 'string' ? expected : expect.stringMatching(expected));
  });

  test.each([
    [['sql', 'SELECT 1 +\n  nope AS x'], '  2 |   nope AS x\n    |   ^^^^\n'],
    [['sql', 'SELECT 1 / 0'], '[DIVIDE_BY_ZERO]'],
    [['sql', "FROM 'absent.csv'"], 'absent.csv'],
    [['sql', "SELECT raise_error('\x1b[2J')"], '\\u001b[2J'],
    [['sql', '-f', 'absent.sql'], 'There is no file absent.sql'],
    [['sql', 'SELECT', '1'], 'Quote it'],
    [['sql', 'SELECT 1', '--wrkers', '2'], '`--workers`'],
    [['sql', 'SELECT 1', '--workers', 'two'], 'whole number'],
    [['sql', 'SELECT 1', '--format', 'yaml'], 'table, csv, json, jsonl'],
    [['sql', 'SELECT 1', '--strict'], 'is for check'],
    [['sql', 'SELECT 1', '--table'], 'needs a value'],
    [['sql', 'SELECT 1', '--output', '--spreadsheet'], 'needs a value'],
    [['shema'], '`schema`'],
    [['check', 't.csv'], 'at least one --rule'],
    [['check', 't.csv', '-r', 'id +'], 'PARSE_SYNTAX_ERROR'],
    [[], 'no statement'],
  ])('%j fails', (args, message) => {
    const { stdout, stderr, status } = partwise(args);
    expect({ stdout, status }).toEqual({ stdout: '', status: 2 });
    expect(stderr).toContain(message);
    expect(stderr).not.toMatch(/\n\s+at /);
  });

  test('reads data, or statements, from standard input', () => {
    expect(partwise(csv("SELECT sum(b) AS s FROM '-'"), 'a;b\n1;2\n3;4\n').stdout).toBe('s\n6\n');
    expect(partwise(['--format', 'csv'], 'SELECT 1 AS a; SELECT 2 AS b').stdout).toBe('a\n1\nb\n2\n');
  });

  test('--output replaces a file, unless the query fails', () => {
    write('out.csv', 'old');
    expect(partwise(['sql', 'SELECT 1 / (id - 1) FROM range(3)', '-o', 'out.csv']).status).toBe(2);
    expect(read('out.csv')).toBe('old');
    expect(partwise(['sql', 'FROM range(2)', '-o', 'out.csv'])).toMatchObject({ status: 0, stdout: '' });
    expect(read('out.csv')).toBe('id\n0\n1\n');
    partwise(['sql', "FROM 't.csv'", '-o', 'parts', '--format', 'parquet', '--partition-by', 'id']);
    expect(readdirSync(join(cwd, 'parts'))).toEqual(expect.arrayContaining(['id=1', 'id=2']));
  });

  test.each([[[]], [['-o', 'formulas.csv']]])(
    'warns once of formulas, unless --spreadsheet defuses them: %j',
    (flags) => {
      const args = csv("SELECT '=1+' || id AS s FROM range(3)", ...flags);
      expect(partwise(args).stderr.match(/--spreadsheet/g)).toHaveLength(1);
      const { stdout, stderr } = partwise([...args, '--spreadsheet']);
      expect(stderr).toBe('');
      expect(stdout || read('formulas.csv')).toMatch(/^\ufeffs\r?\n"?'=1\+0/);
    },
  );

  test.each(['table', 'csv'])('a closed pipe ends a %s quietly', (format) => {
    const script = `"$0" "$1" sql 'FROM range(1e12)' --format ${format} | head -n 1; exit \${PIPESTATUS[0]}`;
    expect(spawnSync('bash', ['-c', script, process.execPath, CLI], { encoding: 'utf8' })).toMatchObject({
      status: 0,
      stderr: '',
    });
  });
});

describe('check', () => {
  const POSITIVE = ['check', 'orders.csv', '--rule', 'positive: forall(quantities, q -> q > 0)'];

  test('a failed rule gives status 1 and names the elements', () => {
    const { status, stdout } = partwise([...POSITIVE, '-r', 'id > 0']);
    expect(status).toBe(1);
    expect(stdout.split('\n')).toEqual([
      'FAIL  positive: forall(quantities, q -> q > 0)',
      '      21 passed, 2 failed, 1 NULL',
      '      orders.csv:8: quantities[1] = 0 (quantities = [3, 0, 2])',
      '      orders.csv:19: quantities[2] = -2 (quantities = [5, 1, -2])',
      'PASS  id > 0',
      '      24 passed, 0 failed, 0 NULL',
      '',
      '1 of 2 rules failed on 24 rows of orders.csv.',
      '',
    ]);
  });

  test('NULL fails only under --strict', () => {
    const args = ['check', '-', '-r', "name <> ''"];
    expect([[], ['--strict']].map((flags) => partwise([...args, ...flags], read('t.csv')).status)).toEqual([0, 1]);
  });

  test.each([
    ['rules.txt', '# Orders\nhas id: id::int > 0\n\nsmall:\n  id < 24\n  OR id IS NULL\n'],
    ['rules.json', '{"has id": "id > 0", "small": "id < 24"}'],
  ])('takes named rules from %s', (name, text) => {
    write(name, text);
    const { rules } = JSON.parse(partwise(['check', 'orders.csv', '--rules', name, '--format', 'json']).stdout);
    expect(rules).toMatchObject([
      { name: 'has id', ok: true },
      { name: 'small', failed: 1, examples: [{ line: 25 }] },
    ]);
  });

  test('JUnit XML carries tolerance and severity, and a warning is no failure', () => {
    const { status, stdout } = partwise(['check', 't.csv', '-r', 'id > 5 ALLOW 0.5% WARN', '--format', 'junit']);
    expect(status).toBe(0);
    expect(stdout).toContain('failures="0"');
    expect(stdout).toContain('<property name="allow" value="0.5%"/><property name="severity" value="warn"/>');
    expect(stdout).toContain('WARN: 0 passed, 2 failed');
  });

  test('a schema is rule enough, and splits the rows', () => {
    const flags = ['--expect-schema', 'name string NOT NULL', '--passed', 'good.csv', '--failed', 'bad.csv'];
    const { status, stdout } = partwise(['check', 't.csv', ...flags]);
    expect(status).toBe(1);
    expect(stdout).toContain(
      'name is NULL in 1 row\n      t.csv:3: name = NULL\n      Not in the schema, and allowed: id',
    );
    expect(read('good.csv')).toBe('id,name\n1,Ada\n');
    expect(read('bad.csv')).toBe('id,name,_rules,_file,_line,_corrupt_record\n2,,"[""schema""]",t.csv,3,\n');
  });

  test('markup and control characters stay text in JUnit XML', () => {
    write('markup.csv', 'id,s\n1,</failure>&\x01\n');
    expect(partwise(['check', 'markup.csv', '-r', 's < "!"', '-o', 'report.xml']).status).toBe(1);
    expect(read('report.xml')).toContain('name="s &lt; &quot;!&quot;"');
    expect(read('report.xml')).toContain("markup.csv:2: s = '&lt;/failure&gt;&amp;\\u0001'</failure>");
  });
});

describe('profile', () => {
  test('--suggest prints rules that pass, at any depth and under any name', () => {
    const row = (id) => ({ id, null: "it's", 'a b': id % 2 ? null : { n: -id - 1 }, items: [{ sizes: [id, 1] }] });
    write('nested.jsonl', Array.from({ length: 20 }, (_, id) => `${JSON.stringify(row(id))}\n`).join(''));
    const { stdout } = partwise(['profile', 'nested.jsonl', '--suggest']);
    expect(stdout.split('\n')).toEqual(
      expect.arrayContaining([
        'id unique: unique(id)',
        "null known: `null` IN ('it\\'s')",
        'a.b.n present: `a b` IS NULL OR `a b`.n IS NOT NULL',
        'a.b.n sign: `a b`.n < 0',
        'items.sizes size: forall(items, x -> size(x.sizes) = 2)',
        'items.sizes element sign: forall(items, x -> forall(x.sizes, y -> y >= 0))',
      ]),
    );
    write('suggested.rules', stdout);
    expect(partwise(['check', 'nested.jsonl', '--rules', 'suggested.rules']).status).toBe(0);
  });

  test('reads standard input, and prints JSON', () => {
    const { paths } = JSON.parse(partwise(['profile', '-', '--format', 'json'], read('t.csv')).stdout);
    expect(paths).toMatchObject([{ path: 'id', max: 2 }, { nullShare: 0.5 }]);
  });
});
