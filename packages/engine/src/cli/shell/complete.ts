import { readdirSync, statSync } from 'node:fs';
import { functionNames } from '#planner/functions/registry';
import { tokenize } from '#planner/sql/lexer';
import { childTypes, type DataType, quoteIfNeeded, type Schema } from '#planner/types/data-type';
import { printable } from '../../display/printable.js';
import type { Workspace } from '../workspace.js';

const KEYWORDS =
  `SELECT FROM WHERE GROUP BY HAVING ORDER LIMIT OFFSET DISTINCT AS JOIN LEFT RIGHT FULL INNER CROSS ON USING
  UNION INTERSECT EXCEPT ALL WITH VALUES CASE WHEN THEN ELSE END AND OR NOT NULL IS IN BETWEEN LIKE CAST OVER PARTITION
  ASC DESC LATERAL INTERVAL TRUE FALSE CREATE REPLACE TEMPORARY VIEW VIEWS DROP DESCRIBE EXPLAIN SHOW FUNCTIONS SET
  QUALIFY DECLARE VARIABLE EXECUTE IMMEDIATE IDENTIFIER FUNCTION RETURNS RETURN`.split(/\s+/);

/** Completion must not hold up typing. */
const SCHEMA_TIMEOUT_MS = 1000;

/** Completes a path inside quotes, and otherwise keywords, functions, views, and the columns of all seen so far. */
export class Completer {
  private readonly columns = new Set<string>();
  private readonly seen = new Set<string>();

  constructor(private readonly workspace: Workspace) {}

  /** The candidates and the text that they replace. `before` ends at the cursor; `context` is the SQL around it. */
  async complete(before: string, context: string): Promise<[string[], string]> {
    const last = tokenize(before).at(-2);
    if (last?.kind === 'unclosed' && /^['"]/.test(last.text)) return completePath(last.text.slice(1));
    const word = /[\p{L}\d_]*$/u.exec(before)?.[0] ?? '';
    await this.learn(context);
    const own = [...this.columns, ...this.views()];
    const keywords = word === word.toLowerCase() ? KEYWORDS.map((keyword) => keyword.toLowerCase()) : KEYWORDS;
    const builtIn = [...keywords, ...functionNames().filter((name) => /^\w+$/.test(name))];
    const matching = (names: readonly string[]) =>
      names.filter((name) => name.replace(/^`/, '').toLowerCase().startsWith(word.toLowerCase()));
    const candidates = word === '' ? own : [...matching(own), ...matching(builtIn)];
    return [
      [...new Map(candidates.reverse().map((name) => [name.toLowerCase(), name])).values()].filter(isPrintable).sort(),
      word,
    ];
  }

  /** Notes the columns of the views, and of the files that the text names. */
  private async learn(text: string): Promise<void> {
    const tokens = tokenize(text);
    const paths = tokens.flatMap(({ kind, text }, i) =>
      kind === 'string' && ['FROM', 'JOIN', 'DESCRIBE'].includes(tokens[i - 1]?.key) ? [text.slice(1, -1)] : [],
    );
    const frames = [
      ...this.views().map((name) => this.workspace.session.table(name)),
      ...paths.filter((path) => path !== '-' && !this.seen.has(path)).map((path) => this.workspace.read([path])),
    ];
    for (const path of paths) this.seen.add(path);
    for (const { actions, plan } of frames) {
      const schema: Schema = await actions.schema(plan, { timeoutMs: SCHEMA_TIMEOUT_MS }).catch(() => []);
      for (const name of fieldNames({ kind: 'struct', fields: schema })) this.columns.add(quoteIfNeeded(name));
    }
  }

  private views(): string[] {
    return [...this.workspace.session.catalog.views.keys()];
  }
}

const isPrintable = (name: string) => printable(name) === name;

const fieldNames = (type: DataType): string[] => [
  ...(type.kind === 'struct' ? type.fields.map(({ name }) => name) : []),
  ...childTypes(type).flatMap(fieldNames),
];

function completePath(typed: string): [string[], string] {
  const folder = typed.slice(0, typed.lastIndexOf('/') + 1);
  const start = typed.slice(folder.length);
  try {
    const names = readdirSync(folder || '.').filter(
      (name) => name.startsWith(start) && (start !== '' || !name.startsWith('.')),
    );
    const isFolder = (name: string) => statSync(folder + name, { throwIfNoEntry: false })?.isDirectory();
    return [names.filter(isPrintable).map((name) => (isFolder(name) ? `${name}/` : name)), start];
  } catch {
    return [[], start];
  }
}
