import { maskSecrets } from '#planner/mask-secrets';
import /* defer */ * as commands from '#planner/plan/catalog-command';
import type { FileReference } from '#planner/plan/source';
import type { Statement, UnresolvedPlan } from '#planner/plan/unresolved-plan';
import { mapUnresolvedExpression, mapUnresolvedPlan, type UnresolvedMapper } from '#planner/plan/walk-unresolved';
import { DEFAULT_DATABASE } from '#planner/settings';
import { formatInSql, formatNamed } from '#worker/entry/tables';
import type { DataFrame } from '../api/data-frame.js';
import { fileOptions } from '../api/file-options.js';
import type { Session } from '../api/session.js';
import { createSession } from '../create-session.js';
import type { ActionOptions } from '../jobs/running-job.js';
import type { Arguments } from './arguments.js';
import { progressBar } from './progress-bar.js';
import { warn } from './terminal.js';

/** A session as the flags describe it. */
export class Workspace {
  readonly session: Session;
  readonly parameters: Readonly<Record<string, unknown>>;
  /** What the reading flags say of every file. */
  private readonly reading: Omit<FileReference, 'paths'>;

  constructor(args: Arguments) {
    this.parameters = Object.fromEntries(args.pairs('param').map(([name, text]) => [name, parameterValue(text)]));
    this.reading = readingFlags(args);
    this.session = createSession({
      workers: args.count('workers'),
      partitions: args.count('partitions'),
      memoryLimit: args.text('memory-limit'),
      tempDir: args.text('temp-dir'),
      warehouse: args.text('warehouse'),
      remote: args.text('remote'),
      config: Object.fromEntries(args.pairs('conf')),
    });
    const tables = args.pairs('table');
    for (const [name] of tables) {
      const paths = tables.filter(([other]) => other === name).map(([, path]) => path);
      this.read(paths).createOrReplaceTempView(name);
    }
  }

  read(paths: readonly string[]): DataFrame {
    const { format, options } = this.reading;
    return (format ? this.session.read.format(formatNamed(format)) : this.session.read).load(paths, options);
  }

  /** Ends the session, and says which of its tables go with it. */
  async close(): Promise<void> {
    await this.session.close();
    const { warehouse } = this.session.catalog.namedTables ?? {};
    if (!warehouse || warehouse.isLasting) return;
    const tables = (await warehouse.read()).entries.filter(({ kind }) => kind === 'table');
    const names = tables.map(({ database, name }) => (database === DEFAULT_DATABASE ? name : `${database}.${name}`));
    if (names.length > 0)
      warn(
        `Discarded the temporary ${names.length > 1 ? 'tables' : 'table'} ${names.join(', ')}. To keep tables, give --warehouse DIR.`,
      );
  }

  /** Gives the statement its effect. What it says of a file itself wins over the flags. */
  run(statement: Statement): DataFrame {
    const { format, options } = this.reading;
    const mapper: UnresolvedMapper = {
      plan(node): UnresolvedPlan {
        if (node.kind === 'table' && node.name.length === 2 && formatInSql(node.name[0], node.origin))
          return { ...node, options: { ...options, ...node.options } };
        if (node.kind !== 'files') return mapUnresolvedPlan(node, mapper);
        const own = node.reference;
        return {
          ...node,
          reference: { ...own, format: own.format ?? format, options: { ...options, ...own.options } },
        };
      },
      expression: (node) => mapUnresolvedExpression(node, mapper),
    };
    return this.session.statement(statement, this.parameters, (each) => {
      const template = () =>
        each
          .template?.()
          .map((piece) => (typeof piece === 'string' ? piece : { ...piece, plan: mapper.plan(piece.plan) })) ?? [];
      if (each.kind === 'catalog')
        return { ...each, command: commands.mapCatalogCommand(each.command, mapper), template };
      if (each.kind === 'createFunction' && each.temporary)
        return { ...each, definition: { ...each.definition, body: mapper.plan(each.definition.body) } };
      return 'query' in each ? { ...each, query: mapper.plan(each.query) } : each;
    });
  }
}

/** Makes an action report its progress and warnings on standard error. */
export const watched = (signal?: AbortSignal): ActionOptions => ({
  signal,
  onProgress: progressBar(),
  onWarning: ({ code, message }) => warn(code === 'FORMULA_CELLS' ? FORMULA_WARNING : message),
});

/** What a report calls the paths that it is about. */
export const inputName = (paths: readonly string[]) =>
  paths.map((path) => (path === '-' ? 'standard input' : maskSecrets(path))).join(' ');

export const FORMULA_WARNING =
  'Some text cells start with =, +, - or @, and a spreadsheet would run them as formulas. --spreadsheet keeps them text.';

function readingFlags(args: Arguments): Omit<FileReference, 'paths'> {
  const format = args.text('input-format');
  const named = fileOptions({
    schema: args.text('schema'),
    header: args.has('no-header') ? 'false' : args.text('header'),
    sep: args.text('sep'),
    quote: args.text('quote'),
    escape: args.text('escape'),
    encoding: args.text('encoding'),
    nullValue: args.text('null-value'),
    dateFormat: args.text('date-format'),
    mode: args.text('mode'),
  });
  return {
    format: format === undefined ? undefined : formatNamed(format),
    options: { ...fileOptions(Object.fromEntries(args.pairs('option'))), ...named },
  };
}

/** JSON where the text is JSON, with whole numbers exact; else a string, from which single quotes are taken off. */
function parameterValue(text: string): unknown {
  if (/^-?[1-9]\d{15,37}$/.test(text)) return BigInt(text);
  if (/^'.*'$/s.test(text)) return text.slice(1, -1);
  // A number that a double would round stays text, which SQL casts to what it is compared with.
  if (/\d{16}/.test(text.replace('.', '')) && !text.includes('"')) return text;
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
}
