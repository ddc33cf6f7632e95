import { readFileSync } from 'node:fs';
import { type CommandName, FLAG_GROUPS, type Flag, FORMATS } from './flags.js';

const COMMANDS: Readonly<Record<CommandName, { usage: string; does: string; example: string }>> = {
  sql: {
    usage: 'sql QUERY | -f FILE',
    does: 'run Spark SQL; FROM takes a quoted path or glob',
    example: `sql "SELECT region, bool_and(forall(quantities, q -> q > 0)) FROM 'orders.csv' GROUP BY region"`,
  },
  explain: {
    usage: 'explain QUERY | -f FILE',
    does: "show a query's stages",
    example: `explain --analyze -t orders=orders.parquet "SELECT count(DISTINCT region) FROM orders"`,
  },
  schema: { usage: 'schema FILE', does: "show a file's columns and types", example: 'schema orders.csv --typescript' },
  check: {
    usage: 'check FILE --rule EXPR...',
    does: 'test the data against rules',
    example: `check orders.csv --rule "forall(quantities, q -> q > 0)" --rule "region IS NOT NULL"`,
  },
  profile: {
    usage: 'profile FILE',
    does: 'describe the values at every path',
    example: 'profile orders.csv --suggest',
  },
  shell: { usage: '[shell]', does: 'open an interactive shell', example: '--table orders=orders.csv' },
};

const row = (left: string, right: string) => `  ${left.padEnd(36)}${right}`;

/** The help of one command, or of all. */
export function helpText(command: CommandName | undefined): string {
  const commands = command ? [COMMANDS[command]] : Object.values(COMMANDS);
  const flagRow = ([name, { short, value, help, only }]: [string, Flag]) => {
    if (command && only && !only.includes(command)) return [];
    const text = name === 'format' ? FORMATS[command ?? 'sql'].join(', ') : help;
    return row(`${short ? `-${short},` : '   '} --${name} ${value ?? ''}`, text);
  };
  const sections = [
    ['Usage', commands.map(({ usage, does }) => row(`partwise ${usage}`, does))],
    ...Object.entries(FLAG_GROUPS).map(
      ([heading, flags]) => [heading, Object.entries(flags).flatMap(flagRow)] as const,
    ),
    ['Examples', commands.map(({ example }) => `  partwise ${example}`)],
  ] as const;
  return [
    'Partwise runs Spark SQL over CSV, Arrow, JSON Lines and Parquet files, on every core.',
    ...sections.filter(([, rows]) => rows.length > 0).map(([heading, rows]) => [`${heading}:`, ...rows].join('\n')),
    'The exit status is 0, 1 when a rule fails, and 2 on any error.\n',
  ].join('\n\n');
}

/** This module is bundled into dist/, beside which the manifest lies. */
export const version = (): string =>
  JSON.parse(readFileSync(new URL('../package.json', import.meta.url), 'utf8')).version;
