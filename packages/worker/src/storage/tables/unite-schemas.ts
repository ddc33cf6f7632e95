import { PartwiseError } from '#planner/errors';
import type { SourceFile } from '#planner/plan/source';
import { asDecimal } from '#planner/types/coercion';
import {
  arrayType,
  type DataType,
  DOUBLE,
  decimalType,
  type Field,
  field,
  isFloating,
  isIntegral,
  isNumeric,
  MAX_PRECISION,
  mapType,
  quoteIfNeeded,
  type Schema,
  STRING,
  sameType,
  structType,
  TIMESTAMP,
  TIMESTAMP_NTZ,
  typeName,
} from '#planner/types/data-type';
import { nameFinder } from '../formats/column-names.js';

const INTEGERS = ['tinyint', 'smallint', 'int', 'bigint'];

/** Every column of any file, in order of first appearance, with a type that holds its values in all of them. */
export function uniteSchemas(files: readonly Pick<SourceFile, 'name' | 'schema'>[], isText: boolean): Schema {
  let united = files[0].schema;
  for (const { name, schema } of files.slice(1)) united = new Uniter(name, isText).fields(united, schema, '');
  return isText ? united.map((each) => ({ ...each, type: withoutVoid(each.type) })) : united;
}

/** In text, a column in which no value has been seen is a string. */
function withoutVoid(type: DataType): DataType {
  if (type.kind === 'array') return { ...type, element: withoutVoid(type.element) };
  if (type.kind === 'map') return { ...type, key: withoutVoid(type.key), value: withoutVoid(type.value) };
  if (type.kind === 'struct') return structType(type.fields.map((each) => ({ ...each, type: withoutVoid(each.type) })));
  return type.kind === 'void' ? STRING : type;
}

/** Adds one file's schema to that of the files before it. */
class Uniter {
  constructor(
    private readonly file: string,
    private readonly isText: boolean,
  ) {}

  fields(earlier: Schema, added: Schema, prefix: string): Schema {
    const isAligned = earlier.length === added.length && earlier.every(({ name }, i) => name === added[i].name);
    if (!isAligned && !this.isText) for (const schema of [earlier, added]) this.refuseCaseTwins(schema, prefix);
    const find = nameFinder(earlier, added);
    const united: Field[] = [...earlier];
    for (const { name, type } of added) {
      const index = find(name);
      if (index < 0) united.push(field(name, type));
      else
        united[index] = field(earlier[index].name, this.type(earlier[index].type, type, prefix + quoteIfNeeded(name)));
    }
    return united;
  }

  private type(a: DataType, b: DataType, path: string): DataType {
    if (a.kind === 'void' || b.kind === 'void') return a.kind === 'void' ? b : a;
    if (a.kind === 'array' && b.kind === 'array') return arrayType(this.type(a.element, b.element, `${path}.element`));
    if (a.kind === 'map' && b.kind === 'map')
      return mapType(this.type(a.key, b.key, `${path}.key`), this.type(a.value, b.value, `${path}.value`));
    if (a.kind === 'struct' && b.kind === 'struct') return structType(this.fields(a.fields, b.fields, `${path}.`));
    const wider = sameType(a, b) ? a : (widerNumber(a, b) ?? this.widerTime(a, b));
    if (wider || this.isText) return wider ?? STRING;
    const advice = [a, b].every(({ kind }) => kind.startsWith('timestamp'))
      ? 'Choose one of the two in a schema option: times without a zone then count as UTC'
      : 'Read them apart, or leave the column out of a schema option';
    throw new PartwiseError(
      'CANNOT_MERGE_SCHEMAS',
      `The column ${path} is ${typeName(b)} here and ${typeName(a)} in an earlier file. ${advice}.`,
      { place: { file: this.file } },
    );
  }

  /** Only text can be read again in the session's zone. */
  private widerTime(a: DataType, b: DataType): DataType | undefined {
    const kinds = [a.kind, b.kind].sort().join();
    if (kinds === 'date,timestamp_ntz') return TIMESTAMP_NTZ;
    return this.isText && (kinds === 'date,timestamp' || kinds === 'timestamp,timestamp_ntz') ? TIMESTAMP : undefined;
  }

  /** Keys in text pair by their exact spelling first. Elsewhere, were `a` and `A` two columns, it would be a guess which of them a file with only one has. */
  private refuseCaseTwins(schema: Schema, prefix: string): void {
    const seen = new Set<string>();
    for (const { name } of schema) {
      if (seen.has(name.toLowerCase())) {
        const reason = `The files differ in their columns, and more than one is named ${prefix}${name} but for letter case.`;
        throw new PartwiseError('CANNOT_MERGE_SCHEMAS', reason, { place: { file: this.file } });
      }
      seen.add(name.toLowerCase());
    }
  }
}

function widerNumber(a: DataType, b: DataType): DataType | undefined {
  if (!isNumeric(a) || !isNumeric(b)) return undefined;
  if (isIntegral(a) && isIntegral(b)) return INTEGERS.indexOf(a.kind) > INTEGERS.indexOf(b.kind) ? a : b;
  if (isFloating(a) || isFloating(b)) return a.kind === 'decimal' || b.kind === 'decimal' ? undefined : DOUBLE;
  const [x, y] = [asDecimal(a), asDecimal(b)];
  const scale = Math.max(x.scale, y.scale);
  const precision = scale + Math.max(x.precision - x.scale, y.precision - y.scale);
  return precision <= MAX_PRECISION ? decimalType(precision, scale) : undefined;
}
