import type { Typed } from '../column/column-types.js';
import type { ActionOptions } from '../jobs/running-job.js';

/** A condition that every row should meet: SQL text, or a column. */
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
}

export interface CheckReport {
  /** Whether every rule holds. */
  readonly ok: boolean;
  readonly strict: boolean;
  readonly rowCount: number;
  readonly rules: readonly RuleReport[];
}

export interface RuleReport {
  readonly name: string;
  /** The rule's SQL, when it was given as text. */
  readonly condition?: string;
  readonly ok: boolean;
  /** The rows for which the condition is true, false and NULL. They add up to `rowCount`. */
  readonly passed: number;
  readonly failed: number;
  readonly nulls: number;
  /** The first rows that break the rule. */
  readonly examples: readonly FailingRow[];
}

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
