import type { OutputRequest } from '#worker/entry/tables';
import type { Typed } from '../column/column-types.js';
import type { SchemaLike } from '../column/define-schema.js';
import type { ActionOptions } from '../jobs/running-job.js';

/**
 * A condition that every row should meet, or with an aggregate, the table: SQL text, or a column. Text may end in
 * `ALLOW 10` or `ALLOW 0.5%`, and in `WARN`.
 */
export type Rule = string | Typed;

/** One rule, a list, or rules by name. */
export type Rules = Rule | readonly Rule[] | Readonly<Record<string, Rule>>;

export interface CheckOptions extends ActionOptions {
  /** Makes NULL a failure. By default it passes, as in `bool_and`. */
  readonly strict?: boolean;
  /** How many failing rows to report for each rule. The default is 5. */
  readonly examples?: number;
  /** Values for `:name` in the rules' SQL. */
  readonly parameters?: Readonly<Record<string, unknown>>;
  /** The columns that the data must have. It is a rule of its own, `schema`, and the other rules see its types. */
  readonly expectSchema?: SchemaLike;
  /** Where to write the rows that break no rule: a path, which is replaced, or that with the writer's settings. */
  readonly passed?: string | URL | OutputRequest;
  /** Where to write the other rows, with `_rules`, `_file` and `_line`, and the malformed records. */
  readonly failed?: string | URL | OutputRequest;
}

export interface CheckReport {
  /** Whether every rule holds, leaving aside those that only warn. */
  readonly ok: boolean;
  readonly strict: boolean;
  readonly rowCount: number;
  readonly rules: readonly RuleReport[];
  /** How many records were malformed, if any. `rowCount` includes only those that PERMISSIVE mode kept. */
  readonly malformed?: number;
  /** How many rows went to each output that was asked for. */
  readonly written?: { readonly passed?: number; readonly failed?: number };
}

export interface RuleReport {
  readonly name: string;
  /** The rule's SQL, when it was given as text. */
  readonly condition?: string;
  /** Whether no more rows break it than it allows. */
  readonly ok: boolean;
  readonly allow?: { readonly rows: number } | { readonly percent: number };
  /** Set where the rule does not fail the check. */
  readonly severity?: 'warn';
  /** The rows for which the condition is true, false and NULL. They add up to `rowCount`, or for a table rule to 1. */
  readonly passed: number;
  readonly failed: number;
  readonly nulls: number;
  /** The first rows that break the rule. */
  readonly examples: readonly FailingRow[];
  /** Set where the rule saw no rows. */
  readonly warning?: string;
  /** For a table rule, the value of each aggregate, by its SQL. */
  readonly measured?: Readonly<Record<string, unknown>>;
  /** For `unique(...)`, the first keys that repeat. */
  readonly duplicates?: readonly DuplicateKey[];
  /** For `expectSchema`, what departs from it, and the paths that it does not list. */
  readonly problems?: readonly SchemaProblem[];
  readonly unlisted?: readonly string[];
}

export interface DuplicateKey {
  readonly values: Readonly<Record<string, unknown>>;
  readonly count: number;
  /** Of its first rows. */
  readonly places: readonly RowPlace[];
}

export interface SchemaProblem {
  /** Such as `items[].price`. */
  readonly path: string;
  readonly kind: 'missing' | 'type' | 'null';
  /** The type that the schema gives it. */
  readonly expected: string;
  /** The rows that have the problem. What is missing is missing from all. */
  readonly count: number;
  readonly examples: readonly FailingRow[];
}

export type RowPlace = Pick<FailingRow, 'file' | 'line' | 'row'>;

export interface FailingRow {
  readonly file?: string;
  /** Where its record starts in a CSV or JSON file, from 1. */
  readonly line?: number;
  /** Otherwise its number, from 1: in its file, or without one in the DataFrame. */
  readonly row?: number;
  /** NULL is a failure only when the check is strict. */
  readonly result: false | null;
  /** The columns that the rule reads, as `collect` gives them, but that a whole number beyond 2^53 is a bigint. */
  readonly values: Readonly<Record<string, unknown>>;
  /** The element at which a `forall` failed. */
  readonly element?: FailingElement;
}

export interface FailingElement {
  /** From 0. */
  readonly index: number;
  readonly value: unknown;
  /** Where its own predicate is a `forall` too, the element at which that failed. */
  readonly element?: FailingElement;
  /** The array's name, or its SQL. Inside another element, the way from that element. */
  readonly array: string;
}
