import { nodesOf, unknownTables } from '#planner/analysis/bind-names';
import { type Origin, PartwiseError, unsupported } from '#planner/errors';
import { isBuiltIn } from '#planner/functions/registry';
import type { SessionVariable, SqlFunction } from '#planner/plan/scripting';
import type { FileReference } from '#planner/plan/source';
import type { UnresolvedCall } from '#planner/plan/unresolved-expression';
import type { UnresolvedPlan as Plan } from '#planner/plan/unresolved-plan';
import type { Settings } from '#planner/settings';
import { quoteName, type Schema } from '#planner/types/data-type';
import { accessDenied } from '#worker/entry/handoff';
import type { Query, Rows } from '../backend/backend.js';
import type { DataSource } from './connect/messages.js';
import { type Config, USES } from './connect/remote-session.js';
import { clusterRead } from './files/cluster-files.js';
import { type FileRead, isClusterPath } from './files/file-read.js';
import { readsOf } from './files/local-files.js';
import {
  type Causes,
  columnsWithholding,
  misreadColumns,
  unreadableColumns,
  without,
} from './files/withheld-columns.js';
import type { LocalData } from './local-data.js';
import { carryColumns } from './sql/carry-columns.js';
import { inlineFunctions } from './sql/inline-functions.js';
import { lowerFieldUpdates } from './sql/lower-field-updates.js';
import { lowerQualify } from './sql/lower-qualify.js';
import { lowerVerb, type SchemaOf } from './sql/lower-verbs.js';
import { printVariable } from './sql/print-definitions.js';
import { printName } from './sql/print-literal.js';
import { type PlanContext, printFunction, printPlan, printTemplate } from './sql/print-plan.js';
import { contentsOf } from './sql/search-expressions.js';

/** SQL text, and the temporary views that it reads. */
export interface Statement {
  readonly sql: string;
  readonly views: readonly View[];
  readonly declarations?: readonly Declaration[];
}

/** The statement that makes a variable or a temporary function, and the settings that a function keeps. */
export interface Declaration extends Statement {
  readonly config?: Config;
}

export type View = { readonly name: string } & (
  | { readonly kind: 'files'; readonly source: DataSource }
  | { readonly kind: 'rows'; readonly rows: Rows }
  /** With `config`, it keeps settings other than those of the query that reads it. */
  | { readonly kind: 'query'; readonly statement: Statement; readonly config?: Config }
);

type Definition<Each = View> = Each extends View ? Omit<Each, 'name'> : never;

/** What Spark must be set to. The last three decide how printed SQL is read, and so are not the user's to change. */
export const configOf = ({ config, ansi, timeZone, uses }: Settings): Config => ({
  'spark.sql.session.timeZone': timeZone,
  ...Object.fromEntries(Object.entries(config).filter(([key]) => !key.startsWith('partwise.'))),
  'spark.sql.ansi.enabled': String(ansi),
  ...(uses && { [USES]: JSON.stringify(uses.map(printName)) }),
  'spark.sql.variable.substitute': 'false',
  'spark.sql.parser.escapedStringLiterals': 'false',
  'spark.sql.parser.quotedRegexColumnNames': 'false',
});

export const configKey = (config: Config) => JSON.stringify(Object.entries(config).sort());

/** One query on its way to Spark SQL. */
export class Translation {
  readonly origins = new Map<string, Origin>();
  private readonly lowered = new Map<Plan, Plan>();
  private readonly referenced = new Set<Plan>();
  private readonly views = new Map<string, View>();
  private readonly declarations = new Map<string, Declaration & { readonly named: object }>();
  private readonly bodies = new Set<Plan>();
  private readonly visited = new Set<Plan>();
  private readonly commonNames = new Set<string>();
  private readonly isConfined: boolean;

  /** The names of the views start with `prefix`. */
  constructor(
    private readonly query: Query,
    private readonly data: LocalData,
    private readonly prefix: string,
  ) {
    this.isConfined = query.accessTo({ paths: [], options: {} }).allowedFolders !== undefined;
    for (const node of nodesOf(query.plan)) {
      if (node.kind === 'with') for (const { name } of node.tables) this.commonNames.add(name.toLowerCase());
      if (node.kind === 'table' && node.knownViews && this.isConfined)
        throw accessDenied(`the table ${printName(node.name)}`);
      for (const expression of contentsOf(node).expressions) {
        if (expression.kind === 'name' && expression.from) this.referenced.add(expression.from);
        if (expression.kind === 'call') this.checkCall(expression);
        if (expression.kind === 'call' && expression.routine) this.bodies.add(expression.routine.body);
      }
    }
  }

  /** Describes the files, and lowers what SQL cannot say. `schemaOf` may print any part of the query below a node. */
  async translate(schemaOf: SchemaOf): Promise<Statement> {
    const schemas = new Map<Plan, Promise<Schema>>();
    await this.lower(this.query.plan, this.query.settings, (plan) => {
      const schema = schemas.get(plan) ?? schemaOf(plan);
      schemas.set(plan, schema);
      return schema;
    });
    const { plan, template } = this.query;
    return template ? this.printed((context) => printTemplate(template, context)) : this.print(plan);
  }

  print(plan: Plan): Statement {
    return this.printed((context) => printPlan(plan, context));
  }

  /** A query for these columns of a view. */
  select(view: Definition, columns: FileRead['columns']): Statement {
    const source = this.define(view);
    const items = columns?.map(({ name, sql = quoteName(name) }) =>
      sql === quoteName(name) ? sql : `${sql} AS ${quoteName(name)}`,
    );
    return { sql: `SELECT ${items?.join(', ') ?? '*'} FROM ${quoteName(source.name)}`, views: [source] };
  }

  private printed(print: (context: PlanContext) => string): Statement {
    const views = new Set<View | undefined>();
    const used = new Set<SessionVariable | SqlFunction>();
    const { lowered, referenced, origins } = this;
    const sql = print({
      lowered,
      referenced,
      origins,
      readTable: ([name]) => views.add(this.views.get(name)),
      use: (named) => used.add(named),
    });
    const declarations = [...used].map((named) => this.declare(named));
    return { sql, views: [...views].filter((view) => view !== undefined), declarations };
  }

  /** Spark decides whether a name is a variable's, so a session there can give it only one meaning. */
  private declare(named: SessionVariable | SqlFunction): Declaration {
    const key = 'body' in named ? `function ${printName(named.name)}` : `variable ${quoteName(named.name)}`;
    const known = this.declarations.get(key);
    if (known?.named === named) return known;
    const declaration =
      'body' in named
        ? { ...this.printed((context) => printFunction(named, context)), config: configOf(named.body.settings) }
        : { sql: printVariable(named), views: [], config: undefined };
    const textOf = ({ sql, config = {} }: Declaration) => sql + configKey(config);
    if (known && textOf(known) !== textOf(declaration))
      throw unsupported(`a query on Spark whose parts were made before and after a change of the ${key}`);
    const kept = Object.assign(known ?? declaration, { named });
    this.declarations.set(key, kept);
    return kept;
  }

  private async lower(node: Plan, outer: Settings, schemaOf: SchemaOf): Promise<void> {
    if (this.visited.has(node)) return;
    this.visited.add(node);
    // Leaving the stack at each node lets a chain of DataFrames be of any length.
    await undefined;
    const inputs = node.kind === 'with' ? [...node.tables.map(({ query }) => query), node.child] : undefined;
    for (const [i, input] of (inputs ?? contentsOf(node).inputs).entries()) {
      // A part of a query can only be described with the CTEs that it sees.
      const within: SchemaOf =
        node.kind === 'with' && i > 0
          ? (child) => schemaOf({ ...node, tables: node.tables.slice(0, i), child })
          : schemaOf;
      await this.lower(input, node.kind === 'closed' ? node.settings : outer, within);
    }
    const view = await this.viewFor(node, outer);
    const areCurrent = (settings: Settings) => configKey(configOf(settings)) === configKey(configOf(outer));
    const plain = inlineFunctions(await lowerFieldUpdates(node, schemaOf), areCurrent);
    const lowered: Plan = view
      ? { kind: 'table', name: [this.define(view).name] }
      : ((await lowerQualify(plain, schemaOf)) ??
        (await lowerVerb(plain, schemaOf)) ??
        (await carryColumns(plain, this.lowered, schemaOf)) ??
        plain);
    if (lowered !== node) this.lowered.set(node, lowered);
  }

  private async viewFor(node: Plan, outer: Settings): Promise<Definition | undefined> {
    if (node.kind === 'memory') return { kind: 'rows', rows: await this.data.rows(node, 'a table in memory') };
    if (node.kind === 'files') {
      if (node.provenance) throw unsupported('line numbers on Spark');
      return this.filesView(node, node.reference, outer);
    }
    if (node.kind !== 'closed' || this.bodies.has(node)) return undefined;
    const config = configOf(node.settings);
    if (configKey(config) !== configKey(configOf(outer)))
      return { kind: 'query', statement: this.print(node.child), config };
    // Written out in place, a view that reads a catalog table might find a CTE of that name instead.
    const isShadowed =
      this.commonNames.size > 0 &&
      node !== this.query.plan &&
      unknownTables(node).some(([name]) => this.commonNames.has(name.toLowerCase()));
    return isShadowed ? { kind: 'query', statement: this.print(node.child) } : undefined;
  }

  private async filesView(node: Plan, reference: FileReference, settings: Settings): Promise<Definition> {
    const remote = reference.paths.find(isClusterPath);
    if (remote === undefined) return this.localFilesView(node, reference, settings);
    if (this.query.accessTo(reference).allowedFolders) throw accessDenied(remote);
    return this.union([clusterRead(reference)]);
  }

  /** Spark reads the files if it reads them rightly. Else their rows are uploaded, or, past the limit, some columns fail. */
  private async localFilesView(node: Plan, reference: FileReference, settings: Settings): Promise<Definition> {
    const { source, reason } = await this.data.describe(reference, settings);
    const withholding = (causes: Causes, view: Definition): Definition =>
      causes.size === 0 ? view : { kind: 'query', statement: this.select(view, columnsWithholding(source, causes)) };
    const unreadable = unreadableColumns(source);
    const misread = reason ? new Map<string, string>() : await misreadColumns(source);
    const withheld = new Map(unreadable);
    const [why = reason] = misread.values();
    if (why !== undefined) {
      const items = without(source, unreadable).schema.map(({ name }) => ({ kind: 'name', parts: [name] }) as const);
      const child: Plan = unreadable.size === 0 ? node : { kind: 'select', child: node, items };
      const what = `${reference.paths.join(', ')}, which is uploaded because ${why},`;
      try {
        const rows = await this.data.rows({ kind: 'closed', child, settings }, what);
        return withholding(unreadable, { kind: 'rows', rows });
      } catch (error) {
        const isLeftAny =
          !reason && misread.size + unreadable.size < source.schema.length - source.partitionColumns.length;
        if (!isLeftAny || (error as PartwiseError).code !== 'UPLOAD_TOO_LARGE') throw error;
      }
      for (const [name, cause] of misread) withheld.set(name, `${cause}, and the files are too large to upload`);
    }
    return withholding(withheld, this.union(readsOf(without(source, withheld))));
  }

  private union(reads: readonly FileRead[]): Definition {
    if (reads.length === 1 && !reads[0].columns) return { kind: 'files', source: reads[0].source };
    const parts = reads.map(({ source, columns }) => this.select({ kind: 'files', source }, columns));
    const sql = parts.map((part) => part.sql).join(' UNION ALL ');
    return { kind: 'query', statement: { sql, views: parts.flatMap((part) => part.views) } };
  }

  private define(definition: Definition): View {
    const view = { ...definition, name: `${this.prefix}${this.views.size + 1}` };
    this.views.set(view.name, view);
    return view;
  }

  private checkCall({ name, origin, isInternal, javascript, routine }: UnresolvedCall): void {
    if (isInternal) return;
    if (javascript || this.query.userFunctions.has(name)) {
      const reason = `${javascript?.name ?? name} is a JavaScript function, which cannot run on Spark. Write it in SQL, or run the job locally.`;
      throw new PartwiseError('UNSUPPORTED_FEATURE', reason, { origin });
    }
    // Such as `reflect`, which calls any Java method.
    if (this.isConfined && !routine && !isBuiltIn(name))
      throw new PartwiseError(
        'INSUFFICIENT_PERMISSIONS',
        `A session with allowedFolders may not call ${name} on Spark.`,
        { origin },
      );
  }
}
