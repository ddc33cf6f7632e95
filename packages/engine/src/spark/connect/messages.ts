// The shapes of the messages that protocol.ts declares. A field at its default value does not arrive.

export interface TypeMessage {
  /** The name of the one field that is set. */
  readonly kind?: string;
  readonly decimal?: { readonly precision?: number; readonly scale?: number };
  readonly yearMonthInterval?: { readonly start?: number; readonly end?: number };
  readonly dayTimeInterval?: { readonly start?: number; readonly end?: number };
  readonly array?: { readonly element: TypeMessage; readonly containsNull?: boolean };
  readonly map?: { readonly key: TypeMessage; readonly value: TypeMessage; readonly valueContainsNull?: boolean };
  readonly struct?: { readonly fields: readonly { name?: string; type: TypeMessage; nullable?: boolean }[] };
}

export interface DataSource {
  readonly format: string;
  /** As DDL. Without it, Spark infers one. */
  readonly schema?: string;
  readonly options: Readonly<Record<string, string>>;
  /** Hadoop's globs. */
  readonly paths: readonly string[];
}

export type Relation = { readonly common?: { readonly planId: number } } & (
  | { readonly sql: { readonly text: string } }
  | { readonly read: { readonly dataSource: DataSource } }
  | { readonly local: { readonly data?: Uint8Array; readonly schema: string } }
  | { readonly alias: { readonly input: Relation; readonly name: string } }
  | { readonly with: { readonly root: Relation; readonly references: readonly Relation[] } }
  | { readonly observe: { input: Relation; name: string; metrics: readonly { sql: { text: string } }[] } }
);

/** It has a path or a table. */
export interface WriteCommand {
  readonly format?: string;
  readonly path?: string;
  readonly table?: { readonly name: string; readonly method: number };
  readonly mode: number;
  readonly partitionBy: readonly string[];
  readonly options: Readonly<Record<string, string>>;
}

export type Plan =
  | { readonly root: Relation }
  | { readonly command: { readonly write: WriteCommand & { readonly input: Relation } } }
  | { readonly command: { readonly createView: { readonly input: Relation; readonly name: string } } };

export interface StageProgress {
  readonly tasks?: number;
  readonly tasksDone?: number;
  readonly bytesRead?: number;
}

export interface ExecuteResponse {
  readonly responseId: string;
  readonly schema?: TypeMessage;
  /** An Arrow IPC stream. */
  readonly arrow?: { readonly data: Uint8Array };
  readonly progress?: { readonly stages: readonly StageProgress[] };
  readonly observed: readonly { readonly values: readonly { readonly long?: number }[] }[];
  readonly complete?: object;
}

/** An exception on the server. */
export interface ErrorMessage {
  readonly message?: string;
  readonly throwable?: { readonly errorClass?: string; readonly contexts: readonly { readonly fragment?: string }[] };
}

/** The answers of the calls that have just one. */
export interface Responses {
  AnalyzePlan: { readonly schema: { readonly type: TypeMessage }; readonly explain: { readonly text: string } };
  Config: { readonly serverSessionId?: string };
  Interrupt: { readonly interrupted: readonly string[] };
  ReleaseExecute: object;
  ReleaseSession: object;
  /** The exception, then its causes. */
  FetchErrorDetails: { readonly errors: readonly ErrorMessage[] };
}
