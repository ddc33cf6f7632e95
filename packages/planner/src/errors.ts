import { maskSecrets } from './mask-secrets.js';

/** A stretch of SQL text. Nodes share one `source` object, so a plan sent to a worker carries the text once. */
export interface Origin {
  readonly source: { readonly text: string };
  readonly start: number;
  readonly end: number;
}

/** A place in an input file. Lines and columns count from 1. */
export interface FilePlace {
  readonly file: string;
  readonly line?: number;
  readonly column?: number;
}

export interface ErrorContext {
  readonly origin?: Origin;
  readonly place?: FilePlace;
  /** The kinds of the types that an expression was given and cannot take. */
  readonly wrongTypes?: readonly string[];
  /** Plain data for whoever handles the error, such as the wider schema that a rerun needs. */
  readonly details?: Readonly<Record<string, unknown>>;
  readonly cause?: unknown;
}

/** An error as plain data, for crossing threads. */
export interface ErrorData {
  readonly code: string;
  readonly reason: string;
  readonly context: ErrorContext;
}

/** Every failure that Partwise reports. */
export class PartwiseError extends Error {
  override readonly name = 'PartwiseError';
  /** Spark's error class where Spark has one, such as `DIVIDE_BY_ZERO` or `DATATYPE_MISMATCH.UNEXPECTED_INPUT_TYPE`. */
  readonly code: string;
  /** Where in the query: the line and column from 1, and the offsets of the fragment. */
  declare readonly position?: { line: number; column: number; start: number; end: number };
  /** Where in an input file. */
  declare readonly file?: string;
  declare readonly line?: number;
  declare readonly column?: number;
  readonly #data: ErrorData;

  /** @internal */
  constructor(code: string, given: string, context: ErrorContext = {}) {
    const reason = maskSecrets(given);
    const position = context.origin && positionOf(context.origin);
    const places = [context.place && describePlace(context.place), position && describePosition(position)];
    const where = places.filter(Boolean).join('; ');
    super(`[${code}] ${reason}${where && ` (${where})`}`, context.cause === undefined ? {} : { cause: context.cause });
    this.code = code;
    this.#data = { code, reason, context };
    Object.assign(this, context.place, position && { position });
  }

  /** @internal */
  get data(): ErrorData {
    return this.#data;
  }
}

export const errorFromData = ({ code, reason, context }: ErrorData) => new PartwiseError(code, reason, context);

/** Gives an error a position in the query, unless it has a more exact one already. */
export function locate(error: unknown, origin: Origin | undefined): unknown {
  if (!origin || !(error instanceof PartwiseError) || error.position) return error;
  const { code, reason, context } = error.data;
  return new PartwiseError(code, reason, { ...context, origin });
}

/** Valid Spark SQL that Partwise does not run. */
export const unsupported = (feature: string, origin?: Origin) =>
  new PartwiseError('UNSUPPORTED_FEATURE', `Partwise does not support ${feature}.`, { origin });

/** A broken invariant: never the user's fault. */
export const internalError = (reason: string, cause?: unknown) =>
  new PartwiseError('INTERNAL_ERROR', reason, { cause });

function positionOf({ source, start, end }: Origin) {
  const lines = source.text.slice(0, start).split('\n');
  return { line: lines.length, column: lines[lines.length - 1].length + 1, start, end };
}

const describePosition = ({ line, column }: { line: number; column: number }) =>
  `line ${line}, column ${column} of the query`;

const describePlace = ({ file, line, column }: FilePlace) =>
  file + (line === undefined ? '' : `, line ${line}`) + (column === undefined ? '' : `, column ${column}`);
