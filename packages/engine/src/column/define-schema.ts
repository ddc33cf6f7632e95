import { parseTableSchema } from '#planner/sql/parse';
import { type Schema, schemaToDdl } from '#planner/types/data-type';
import type { CheckedDdl, DdlValue, ParsedSchema } from './ddl-types.js';
import { text, wrongArgument } from './expressions.js';
import { DefinedDdl } from './literals.js';

declare const row: unique symbol;

/** A schema that knows the type of its rows. It goes wherever DDL text does. */
export type TypedSchema<Row = unknown> = {
  readonly [row]: Row;
  readonly ddl: string;
};

/** The rows of a schema, as `collect` gives them. */
export type RowOf<Defined extends TypedSchema> = Defined[typeof row];

/** DDL such as `'id bigint, tags array<string>'`, or what `defineSchema` or a DataFrame's `schema()` gives. */
export type SchemaLike<Row = unknown> = string | TypedSchema<Row> | Schema;

/** Reads DDL at compile time too, for the type of the rows. A column may be NULL unless it says NOT NULL. */
export function defineSchema<Ddl extends string>(
  ddl: CheckedDdl<Ddl, ParsedSchema<Ddl>>,
): TypedSchema<DdlValue<Ddl, ParsedSchema<Ddl>, Record<string, unknown>>> {
  parseTableSchema(text(ddl, 'a schema as DDL'));
  return new DefinedDdl(ddl) as never;
}

const isFields = (value: unknown): value is Schema =>
  Array.isArray(value) && value.every((each) => typeof each?.name === 'string' && typeof each.type?.kind === 'string');

/** The DDL of any form of schema. */
export function ddlOf(schema: unknown): string {
  if (typeof schema === 'string') return schema;
  if (schema instanceof DefinedDdl) return schema.ddl;
  if (isFields(schema)) return schemaToDdl(schema, true);
  throw wrongArgument("a schema, such as 'id bigint, name string'", schema);
}

/** The DDL of a type. A schema stands for a struct of its columns. */
export const typeDdlOf = (type: unknown): string =>
  typeof type === 'string' ? type : `struct<${schemaToDdl(parseTableSchema(ddlOf(type)), true)}>`;
