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
  /** Whether the spaces before a cell are padding, and those after it. */
  readonly isPadded: boolean;
  readonly trimsEnds: boolean;
  /** Whether a quoted cell may hold line ends. */
  readonly spansLines: boolean;
  readonly nullValue: string;
  /** Whether an empty cell is the empty string, rather than NULL. */
  readonly keepsEmptyCells: boolean;
  /** The cells in a record. */
  readonly width: number;
}

/** Each line is a record of one cell, exactly as it is written. */
export const LINES: CsvDialect = {
  kind: 'csv',
  separator: '',
  quote: '',
  escape: '',
  comment: '',
  isPadded: false,
  trimsEnds: false,
  spansLines: true,
  nullValue: '',
  keepsEmptyCells: true,
  width: 1,
};

export type Quoting = Pick<CsvDialect, 'quote' | 'escape'>;

export interface JsonGrammar {
  /** `json-values` are objects laid out in any way: in an array, several to a line, or over several lines. */
  readonly kind: 'json-lines' | 'json-values';
  readonly dialect: JsonDialect;
  readonly isArray: boolean;
  /** Whether an array is a record like any other value. */
  readonly keepsArrays?: boolean;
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
  readonly timestampNtzFormat?: string;
  /** Whether dates are inferred as timestamps. */
  readonly hasNoDates?: boolean;
  /** The user's, which rules the other out. */
  readonly decimalMark?: DecimalMark;
  /** Of a CSV file, which says something about the likely decimal mark. */
  readonly separator?: string;
}

export const clockFormatOf = (kind: 'timestamp' | 'timestamp_ntz', notation: Notation) =>
  kind === 'timestamp' ? notation.timestampFormat : notation.timestampNtzFormat;

export type Mode = 'FAILFAST' | 'PERMISSIVE' | 'DROPMALFORMED';

/** Where the records are and how to tell them apart. */
export interface Framing {
  readonly encoding: Encoding;
  readonly grammar: Grammar;
  /** The records' bytes, which leave out a byte-order mark, a title and the header. */
  readonly start: number;
  readonly end: number;
  /** The line at `start`, from 1. */
  readonly firstLine: number;
}

export type Stretch = Omit<Framing, 'grammar'>;

export interface TextLayout extends Framing {
  readonly hasHeader: boolean;
  /** The first record, while the files beside this one may yet show whether it is a header. */
  readonly firstRecord?: { readonly cells: readonly string[]; readonly isProvenHeader: boolean };
  /** Those that a record past the sample may yet show to be the file's. */
  readonly otherQuotings?: readonly Quoting[];
  /** What was taken to be so where the file leaves doubt, each with the option that changes it. */
  readonly assumptions?: readonly string[];
  /** Whether the whole text may be one value, so that it cannot be split. */
  readonly isOneRecord?: boolean;
  /** Whether it has typed columns, below which a spreadsheet may have left rows that are no data. */
  readonly mayHaveFooter?: boolean;
  /** Whether the last record looks like a row of totals, which is read like any other but deserves a warning. */
  readonly endsWithTotal?: boolean;
  readonly mode: Mode;
  /** The column that receives the text of a malformed record. */
  readonly corruptColumn?: string;
  /** The column that receives each record whole. */
  readonly variantColumn?: string;
  /** Whether a record is malformed also for a value that the query does not use. */
  readonly checksAllColumns?: boolean;
  readonly maxCellLength?: number;
  readonly notation: Notation;
  /** One for each cell of a record. A JSON record is a single cell that holds a struct. */
  readonly cells: readonly { readonly name: string; readonly guess: Guess }[];
  /** Whether the types come from the guesses. Under the user's schema these only tell spellings apart. */
  readonly isInferred: boolean;
  /** Whether a run has already found the guesses too narrow. */
  readonly isWidened: boolean;
}

export const withGuesses = (layout: TextLayout, guessAt: (guess: Guess, position: number) => Guess): TextLayout => ({
  ...layout,
  cells: layout.cells.map(({ name, guess }, position) => ({ name, guess: guessAt(guess, position) })),
});

/** The records that start in a range of bytes. */
export interface TextSplit {
  readonly start: number;
  readonly end: number;
  /** When `start` lies inside a record: text that would bring a parser to the state that it has there. */
  readonly opening?: string;
  /** The line at `start`, when rows are to be numbered or the file cannot be read again to count them. */
  readonly line?: number;
}
