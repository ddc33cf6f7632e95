import { FORMAT_NAMES } from '#worker/entry/tables';
export type CommandName = 'sql' | 'explain' | 'schema' | 'check' | 'profile' | 'shell';

export interface Flag {
  /** What its value is called. A flag without one is a switch. */
  readonly value?: string;
  readonly short?: string;
  readonly help: string;
  /** The commands that take it, when not all do. */
  readonly only?: readonly CommandName[];
}

const RUNS_SQL = ['sql', 'explain', 'shell'] as const;

/** Every flag, under the heading that `--help` gives it. */
export const FLAG_GROUPS = {
  Queries: {
    file: {
      short: 'f',
      value: 'FILE',
      help: 'run the statements in FILE; - is standard input',
      only: ['sql', 'explain'],
    },
    table: { short: 't', value: 'NAME=PATH', help: 'make a file, folder or glob a view; repeatable' },
    warehouse: { value: 'DIR', help: 'the folder or s3:// prefix that keeps tables', only: [...RUNS_SQL, 'check'] },
    param: { short: 'p', value: 'NAME=VALUE', help: 'the value of :NAME; repeatable', only: [...RUNS_SQL, 'check'] },
    conf: { value: 'KEY=VALUE', help: "a setting under Spark's name; repeatable" },
    analyze: { help: 'run the query, and show rows and time by operator', only: ['explain'] },
  },
  Rules: {
    rule: { short: 'r', value: 'EXPR', help: 'a condition, or NAME: CONDITION; repeatable', only: ['check'] },
    rules: { value: 'FILE', help: 'a file of named rules; repeatable', only: ['check'] },
    'expect-schema': { value: 'DDL', help: 'the columns, types and NOT NULLs to insist on', only: ['check'] },
    suggest: { help: 'print a file of rules that the data meets', only: ['profile'] },
    strict: { help: 'count NULL as a failure', only: ['check'] },
    examples: { value: 'N', help: 'failing rows to show for each rule (5)', only: ['check'] },
    passed: { value: 'PATH', help: 'write the rows that break no rule', only: ['check'] },
    failed: { value: 'PATH', help: 'write the other rows, and malformed records', only: ['check'] },
    'save-format': { value: 'FORMAT', help: "the format of those two, if not their endings'", only: ['check'] },
  },
  Output: {
    format: { value: 'FORMAT', help: 'FORMATS', only: ['sql', 'schema', 'check', 'profile', 'shell'] },
    output: { short: 'o', value: 'PATH', help: 'write to PATH, replacing it', only: ['sql', 'check'] },
    html: {
      value: 'FILE',
      help: "write the report, or a query's run, as a page",
      only: ['explain', 'check', 'profile'],
    },
    'max-rows': { value: 'N', help: 'rows in a table (100 on a terminal, else all)', only: ['sql', 'shell'] },
    'partition-by': { value: 'COLUMNS', help: 'write key=value folders', only: ['sql'] },
    'save-mode': { value: 'MODE', help: 'overwrite (the default), append, ignore or error', only: ['sql', 'check'] },
    spreadsheet: { help: 'CSV with a byte-order mark, whose cells cannot run as formulas', only: ['sql'] },
    'write-option': { value: 'KEY=VALUE', help: 'any option of the writer; repeatable', only: ['sql'] },
    typescript: { help: 'the same as --format typescript', only: ['schema'] },
  },
  'Reading (whatever is left out is detected)': {
    'input-format': { value: 'FORMAT', help: FORMAT_NAMES.join(', ') },
    schema: { value: 'DDL', help: "the columns, such as 'id bigint, tags array<string>'" },
    header: { help: 'the first row of a CSV file holds the names' },
    'no-header': { help: 'it does not' },
    sep: { value: 'CHAR', help: 'the separator' },
    quote: { value: 'CHAR', help: 'the quote' },
    escape: { value: 'CHAR', help: 'what escapes a quote' },
    encoding: { value: 'NAME', help: 'such as utf-16 or shift_jis' },
    'null-value': { value: 'TEXT', help: 'what stands for NULL' },
    'date-format': { value: 'PATTERN', help: 'such as dd/MM/yyyy' },
    mode: { value: 'MODE', help: 'FAILFAST (the default), PERMISSIVE or DROPMALFORMED' },
    option: { value: 'KEY=VALUE', help: 'any option of the reader; repeatable' },
  },
  Engine: {
    workers: { value: 'N', help: 'threads (one for each core)' },
    partitions: { value: 'N', help: "partitions (from the input's size)" },
    'memory-limit': { value: 'SIZE', help: 'such as 512mb; beyond it, work spills to disk' },
    'temp-dir': { value: 'DIR', help: 'where it spills' },
    remote: { value: 'URL', help: 'run on Apache Spark, at sc://host:15002' },
  },
  Other: {
    help: { short: 'h', help: 'show this' },
    version: { short: 'v', help: 'show the version' },
  },
} as const satisfies Record<string, Record<string, Flag>>;

type Groups = typeof FLAG_GROUPS;

export type FlagName = { [Heading in keyof Groups]: keyof Groups[Heading] }[keyof Groups];

export const FLAGS: Readonly<Record<FlagName, Flag>> = Object.assign({}, ...Object.values(FLAG_GROUPS));

/** The values of `--format`. The first is the default. */
export const FORMATS = {
  sql: ['table', 'csv', 'json', 'jsonl'],
  shell: ['table', 'csv', 'json', 'jsonl'],
  schema: ['table', 'csv', 'json', 'jsonl', 'ddl', 'typescript'],
  check: ['text', 'json', 'junit'],
  profile: ['text', 'json'],
  explain: ['text'],
} as const;
