// Runs the command in a pseudo-terminal, which Python's standard library provides.
import { spawn, spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { afterAll, test as anyTest, expect, onTestFinished, vi } from 'vitest';

const test = anyTest.skipIf(spawnSync('python3', ['-c', 'import pty']).status !== 0);
const folder = mkdtempSync(join(tmpdir(), 'partwise-terminal-'));
afterAll(() => rmSync(folder, { recursive: true }));

const IN_TERMINAL = 'import os, pty, sys; sys.exit(os.waitstatus_to_exitcode(pty.spawn(sys.argv[1:])))';
const [CTRL_C, CTRL_D, UP] = ['\x03', '\x04', '\x1b[A'];

function open(args, variables = { NO_COLOR: '1' }) {
  const env = { PATH: process.env.PATH, TERM: 'xterm', PARTWISE_HISTORY: join(folder, 'history'), ...variables };
  const command = [
    'sh',
    '-c',
    'stty cols 80 rows 24; exec "$@"',
    'sh',
    process.execPath,
    resolve('dist/cli.js'),
    ...args,
  ];
  const child = spawn('python3', ['-c', IN_TERMINAL, ...command], { cwd: 'examples/data', env });
  onTestFinished(() => child.kill());
  let screen = '';
  child.stdout.setEncoding('utf8').on('data', (text) => {
    screen += text;
  });
  return {
    /** Types the keys, and waits for output that matches. */
    async type(keys, expected) {
      screen = '';
      child.stdin.write(keys);
      await vi.waitFor(() => expect(screen).toMatch(expected), 60_000);
    },
    ended: new Promise((done) => child.on('close', (status) => done({ status, screen }))),
  };
}

test('the shell takes statements over several lines, survives errors, and recalls whole statements', async () => {
  const first = open([]);
  await first.type('', /partwise> /);
  await first.type('SELECT 6 * 7 -- the answer\r', /-> /);
  await first.type("AS n, ';' AS s;\r", /│ +42 │ ; +│.*1 row in.*partwise> /s);
  await first.type('SELECT nope;\r', /\^\^\^\^.*partwise> /s);
  await first.type(CTRL_D, /\n/);
  expect((await first.ended).status).toBe(0);
  expect(readFileSync(join(folder, 'history'), 'utf8')).toBe("SELECT 6 * 7 AS n, ';' AS s;\nSELECT nope;\n");

  const second = open([]);
  await second.type('', /partwise> /);
  await second.type(`${UP}${UP}\r`, /│ +42 │/);
});

test('the shell completes paths, columns and functions, and has commands', async () => {
  const shell = open(['--table', 'customers=customers.jsonl']);
  await shell.type('', /partwise> /);
  await shell.type("DESCRIBE 'ord", /ord/);
  await shell.type('\t', /ers\.csv/);
  await shell.type("';\r", /array<bigint>.*partwise> /s);
  await shell.type('SELECT quantit', /quantit/);
  await shell.type('\t', /ies/);
  await shell.type(`${CTRL_C}.help forall\r`, /forall\(array, predicate\).*partwise> /s);
  await shell.type('.format csv\rSELECT count(*) AS n FROM customers;\r', /n\r\n6\r\n/);
});

test('Ctrl-C cancels only the query, which has shown its progress', async () => {
  const shell = open([]);
  await shell.type('', /partwise> /);
  await shell.type('SELECT count(*) FROM range(1e15) WHERE id % 7 = 0;\r', /% .* rows\/s/);
  await shell.type(CTRL_C, /Cancelled.*partwise> /s);
  await shell.type('SELECT 6 * 7;\r', / 42 │/);
});

test('a table fits the terminal, says what it left out, and is coloured unless NO_COLOR is set', async () => {
  const args = ['sql', "SELECT id, repeat('長', 99) AS s FROM range(1000)"];
  const { screen } = await open(args).ended;
  expect(screen.split('\r\n')[0]).toHaveLength(80);
  expect(screen).toContain('only the first 100 rows');
  expect(screen).not.toContain('\x1b[0m');
  expect((await open(args, {}).ended).screen).toContain('\x1b[0m');
});
