// What is known of a text file once it is described. It is all plain data, so it can be sent to a worker or to Spark.
import type { JsonDialect } from '../../../values/json/dialect.js';
import type { Guess } from './inference/guess.js';

/** Each character is ASCII, or the empty string when the file has none. */
export interface CsvDialect {
  readonly kind: 'csv';
  readonly separator: string;
  readonly quote: string;
  /** What comes before a quote inside quotes: another quote, or a backslash. */
  readonly escape: string;
  readonly comment: string;
  /** Whether the spaces around cells are padding. */
  readonly isPadded: boolean;
  readonly nullValue: string;
  /** The cells in a record. */
  readonly width: number;
}

export interface JsonGrammar {
  /** `json-values` are objects laid out in any way: in an array, several to a line, or over several lines. */
  readonly kind: 'json-lines' | 'json-values';
  readonly dialect: JsonDialect;
}

export type Grammar = CsvDialect | JsonGrammar;

export interface Encoding {
  /** A name that iconv-lite and Java both know. */
  readonly name: string;
  /** Whether neither the user nor a byte-order mark has said so. */
  readonly isGuessed: boolean;
}

export type DecimalMark = '.' | ',';

/** How values are spelled. */
export interface Notation {
  readonly timeZone: string;
  readonly dateFormat?: string;
  readonly timestampFormat?: string;
  /** The user's, which rules the other out. */
  readonly decimalMark?: DecimalMark;
  /** Of a CSV file, which says something about the likely decimal mark. */
  readonly separator?: string;
}

export type Mode = 'FAILFAST' | 'PERMISSIVE' | 'DROPMALFORMED';

/** Where the records are and how to tell them apart. */
export interface Framing {
  readonly encoding: Encoding;
  readonly grammar: Grammar;
  /** The records' bytes, which leave out a byte-order mark, a title and the header. */
  readonly start: number;
  readonly end: number;
}

export interface TextLayout extends Framing {
  /** The line at `start`, from 1. */
  readonly firstLine: number;
  readonly hasHeader: boolean;
  /** Whether the last record looks like a row of totals, which is read like any other but deserves a warning. */
  readonly endsWithTotal?: boolean;
  readonly mode: Mode;
  readonly notation: Notation;
  /** One for each cell of a record. A JSON record is a single cell that holds a struct. */
  readonly cells: readonly { readonly name: string; readonly guess: Guess }[];
  /** Whether the types come from the guesses. Under the user's schema these only tell spellings apart. */
  readonly isInferred: boolean;
  /** Whether a run has already found the guesses too narrow. */
  readonly isWidened: boolean;
}

/** The records that start in a range of bytes. */
export interface TextSplit {
  readonly start: number;
  readonly end: number;
  /** When `start` lies inside a record: text that would bring a parser to the state that it has there. */
  readonly opening?: string;
  /** The line at `start`, when rows are to be numbered. */
  readonly line?: number;
}
