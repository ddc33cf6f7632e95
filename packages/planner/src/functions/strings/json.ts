import { PartwiseError } from '../../errors.js';
import type { Expression } from '../../plan/expression.js';
import {
  arrayType,
  containsType,
  containsVariant,
  type DataType,
  field,
  INT,
  isNested,
  STRING,
  structType,
  typeName,
} from '../../types/data-type.js';
import { exactly, onlyText } from '../collections/collection-types.js';
import { inlined } from '../collections/generators.js';
import { type CallSite, generator, scalar } from '../signature.js';
import { allowsDuplicateKeys, checkSample, formatOptions, schemaArgument } from './format-options.js';

function requireNested(type: DataType, site: CallSite): DataType {
  if (isNested(type) || type.kind === 'variant' || type.kind === 'void') return type;
  throw site.mismatch(
    'INVALID_JSON_SCHEMA',
    `the type must be a struct, an array, a map or a variant, not ${typeName(type)}`,
  );
}

function jsonType([, schema]: readonly Expression[], site: CallSite): DataType {
  const type = requireNested(schemaArgument(schema, site), site);
  if (!containsType(type, (inner) => inner.kind === 'map' && inner.key.kind !== 'string')) return type;
  throw site.mismatch('INVALID_JSON_MAP_KEY_TYPE', 'the keys of a map must be strings');
}

function csvType([, schema]: readonly Expression[], site: CallSite): DataType {
  const type = schemaArgument(schema, site);
  if (type.kind !== 'struct') throw new PartwiseError('INVALID_SCHEMA.NON_STRUCT_TYPE', 'The schema must be a struct.');
  const nested = type.fields.find((each) => isNested(each.type));
  if (nested) throw new PartwiseError('UNSUPPORTED_DATATYPE', `from_csv cannot read ${typeName(nested.type)}.`);
  return type;
}

const optionsAt = (position: number) => (args: readonly Expression[], site: CallSite) =>
  formatOptions(args[position], site);

const parsing = {
  parameters: { text: 'any', schema: 'any', 'options?': 'any' } as const,
  coerce: ([value, ...rest]: readonly Expression[], site: CallSite) => [
    exactly(value, STRING, 'the text', site),
    ...rest,
  ],
  nullable: true,
  options: optionsAt(2),
};

const inferring = {
  parameters: { sample: 'any', 'options?': 'any' } as const,
  coerce: (args: readonly Expression[], site: CallSite) => [checkSample(args, site), ...args.slice(1)],
  returns: STRING,
  options: optionsAt(1),
};

export const jsonFunctions = {
  from_json: scalar({
    doc: 'Parses JSON as a struct, an array, a map or a variant. What does not fit the schema is NULL, or with the `mode` FAILFAST an error.',
    example: [`from_json('{"id": 7, "tags": ["new"]}', 'id int, tags array<string>')`, '{7, [new]}'],
    ...parsing,
    options: (args, site) => ({
      ...formatOptions(args[2], site),
      allowduplicatekeys: String(allowsDuplicateKeys(site)),
    }),
    returns: jsonType,
  }),
  to_json: scalar({
    doc: 'A struct, an array, a map or a variant as JSON. NULL fields are left out, unless the option `ignoreNullFields` is false.',
    example: ["to_json(named_struct('id', 7, 'tags', array('new')))", '{"id":7,"tags":["new"]}'],
    parameters: { value: 'any', 'options?': 'any' },
    returns: ([{ type }], site) => requireNested(type, site) && STRING,
    options: optionsAt(1),
  }),
  get_json_object: scalar({
    doc: "What a path of `$`, `.name`, `['name']`, `[index]` and `[*]` selects, as text. NULL if nothing, or if the JSON is invalid.",
    example: [`get_json_object('{"items": [{"n": 3}, {"n": 5}]}', '$.items[*].n')`, '[3,5]'],
    parameters: { json: 'any', path: 'any' },
    coerce: onlyText,
    returns: STRING,
    nullable: true,
  }),
  json_tuple: generator({
    doc: 'One row with the text of each named field of an object, in columns `c0`, `c1` and so on.',
    example: [`SELECT c1 FROM json_tuple('{"x": 3, "y": 5}', 'x', 'y')`, '5'],
    parameters: { json: 'any', name: 'any', '...more': 'any' },
    generate(args, site) {
      if (args.some(({ type }) => type.kind !== 'string'))
        throw site.mismatch('NON_STRING_TYPE', 'it takes only strings');
      return inlined(site.call('array', site.call('json_fields', ...args)), site);
    },
  }),
  json_fields: scalar({
    parameters: { json: STRING, '...names': STRING },
    returns: ([, ...names]) => structType(names.map((_, i) => field(`c${i}`, STRING))),
    nullable: true,
  }),
  json_array_length: scalar({
    doc: 'The number of elements in a JSON array. NULL for any other text.',
    example: ["json_array_length('[3, [4, 5]]')", '2'],
    parameters: { json: 'any' },
    coerce: onlyText,
    returns: INT,
    nullable: true,
  }),
  json_object_keys: scalar({
    doc: 'The keys of a JSON object. NULL for any other text.',
    example: [`json_object_keys('{"x": 3, "y": {"z": 5}}')`, '[x, y]'],
    parameters: { json: 'any' },
    coerce: onlyText,
    returns: arrayType(STRING),
    nullable: true,
  }),
  schema_of_json: scalar({
    doc: 'The type of a constant JSON sample, as `from_json` takes it.',
    example: [`schema_of_json('{"xs": [1, 2.5]}')`, 'STRUCT<xs: ARRAY<DOUBLE>>'],
    ...inferring,
  }),
  from_csv: scalar({
    doc: 'Parses one CSV record as a struct. A cell that does not fit is NULL, or with the `mode` FAILFAST an error.',
    example: ["from_csv('7;fig', 'id int, item string', map('sep', ';'))", '{7, fig}'],
    ...parsing,
    returns: csvType,
  }),
  to_csv: scalar({
    doc: 'A struct as one CSV record.',
    example: ["to_csv(struct(7, 'fig, dried'))", '7,"fig, dried"'],
    parameters: { value: 'any', 'options?': 'any' },
    returns([{ type }], site) {
      if ((type.kind === 'struct' && !containsVariant(type)) || type.kind === 'void') return STRING;
      throw site.mismatch(
        'UNSUPPORTED_INPUT_TYPE',
        `the value must be a struct without variants, not ${typeName(type)}`,
      );
    },
    nullable: true,
    options: optionsAt(1),
  }),
  schema_of_csv: scalar({
    doc: 'The type of a constant CSV record, as `from_csv` takes it.',
    example: ["schema_of_csv('7,fig')", 'STRUCT<_c0: INT, _c1: STRING>'],
    ...inferring,
  }),
};
