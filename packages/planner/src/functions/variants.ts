import type { Expression } from '../plan/expression.js';
import {
  arrayType,
  BOOLEAN,
  type DataType,
  field,
  isNested,
  STRING,
  structType,
  typeName,
  VARIANT,
  type VariantKeys,
} from '../types/data-type.js';
import { exactly } from './collections/collection-types.js';
import { resolveCast, variantHolds } from './resolve-cast.js';
import { aggregate, type CallSite, type Generation, generator, lowered, scalar } from './signature.js';
import { allowsDuplicateKeys, schemaArgument } from './strings/format-options.js';

export interface ParseOptions {
  /** Whether a key may repeat. */
  readonly lastWins: boolean;
  /** The optimizer's finding that only these are read. */
  readonly wanted?: VariantKeys;
}

/** Parameters that take no other type, not even a string. */
function only(parameters: Readonly<Record<string, DataType>>) {
  const [names, types] = [Object.keys(parameters), Object.values(parameters)];
  return {
    parameters: Object.fromEntries(names.map((name) => [name, 'any'] as const)),
    coerce: (args: readonly Expression[], site: CallSite) =>
      args.map((each, i) => exactly(each, types[i], `the ${names[i]}`, site)),
  };
}

const GETTING = { variant: 'any', path: 'any', 'type?': 'any' } as const;

function getAs(mode: 'ansi' | 'try', [variant, path, type]: readonly Expression[], site: CallSite): Expression {
  const found = site.call('variant_get', variant, path);
  const context = { mode, timeZone: site.settings.timeZone, origin: site.origin };
  return type ? resolveCast(found, schemaArgument(type, site), context) : found;
}

const exploding = (outer: boolean) => ({
  ...only({ input: VARIANT }),
  generate: ([input]: readonly Expression[], site: CallSite): Generation => ({
    collection: site.call('variant_entries', input),
    position: true,
    spread: true,
    outer,
    names: ['pos', 'key', 'value'],
  }),
});

export const variantFunctions = {
  parse_json: scalar({
    doc: 'Parses JSON as a variant. Text that is not JSON, or that repeats a key in an object, is an error.',
    example: [`parse_json('{"b": [1, 2.50], "a": null}')`, '{"a":null,"b":[1,2.5]}'],
    ...only({ json: STRING }),
    returns: VARIANT,
    options: (_, site): ParseOptions => ({ lastWins: allowsDuplicateKeys(site) }),
  }),
  try_parse_json: lowered({
    doc: 'As `parse_json`, but NULL where that fails.',
    example: ["try_parse_json('{') IS NULL", 'true'],
    parameters: { json: 'any' },
    lower: (args, site) => site.inMode('try').call('parse_json', ...args),
  }),
  variant_get: scalar({
    doc: "What a path of `$`, `.name`, `['name']` and `[index]` leads to, or NULL if nothing. It is cast to the type, if one is given.",
    example: [`variant_get(parse_json('{"items": [{"n": 3}]}'), '$.items[0].n', 'int')`, '3'],
    ...only({ variant: VARIANT, path: STRING }),
    parameters: GETTING,
    redirect: (args, site) => (args.length > 2 ? getAs('ansi', args, site) : undefined),
    returns: VARIANT,
    nullable: true,
  }),
  try_variant_get: lowered({
    doc: 'As `variant_get`, but NULL for whatever does not fit the type.',
    example: [`try_variant_get(parse_json('[1, "a"]'), '$', 'array<int>')`, '[1, null]'],
    parameters: GETTING,
    lower: (args, site) => getAs('try', args, site),
  }),
  is_variant_null: scalar({
    doc: "Whether a variant is JSON's `null`. That is a value, unlike NULL, for which this is false.",
    example: ["is_variant_null(parse_json('null'))", 'true'],
    ...only({ variant: VARIANT }),
    returns: BOOLEAN,
    nullable: false,
  }),
  to_variant_object: scalar({
    doc: 'A struct, an array or a map as a variant. Structs and maps become objects, which lose the order of their keys.',
    example: ["to_variant_object(named_struct('qty', 7, 'item', 'fig'))", '{"item":"fig","qty":7}'],
    parameters: { value: 'any' },
    returns([{ type }], site) {
      if (isNested(type) && variantHolds(type)) return VARIANT;
      throw site.mismatch('CAST_WITHOUT_SUGGESTION', `${typeName(type)} cannot become an object or an array`);
    },
  }),
  schema_of_variant: scalar({
    doc: "The type of a variant's value. Where an array's elements have no type in common, theirs is VARIANT.",
    example: [`schema_of_variant(parse_json('{"xs": [1, "a"]}'))`, 'OBJECT<xs: ARRAY<VARIANT>>'],
    ...only({ variant: VARIANT }),
    returns: STRING,
  }),
  schema_of_variant_agg: aggregate({
    doc: 'The type that the variants of all rows have in common.',
    example: [
      `SELECT schema_of_variant_agg(parse_json(x)) FROM VALUES ('{"a": 1}'), ('{"b": true}') AS t(x)`,
      'OBJECT<a: BIGINT, b: BOOLEAN>',
    ],
    ...only({ variant: VARIANT }),
    returns: STRING,
    nullable: false,
    distinct: 'ignored',
    ofNoRows: () => 'VOID',
  }),
  variant_explode: generator({
    doc: 'A row for each member of an object or an array: `pos`, `key` (NULL in an array) and `value`. Any other variant gives none.',
    example: [`SELECT key FROM variant_explode(parse_json('{"x": 3, "y": 5}')) WHERE pos = 1`, 'y'],
    ...exploding(false),
  }),
  variant_explode_outer: generator({
    doc: 'As `variant_explode`, but a variant without members gives one row of NULLs.',
    example: ["SELECT count(*) FROM variant_explode_outer(parse_json('[]'))", '1'],
    ...exploding(true),
  }),
  variant_entries: scalar({
    parameters: { variant: VARIANT },
    returns: arrayType(structType([field('key', STRING), field('value', VARIANT, false)]), false),
    nullable: true,
  }),
  variant_elements: scalar({ parameters: { variant: VARIANT }, returns: arrayType(VARIANT), nullable: true }),
};
