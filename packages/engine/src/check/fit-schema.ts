// Compares the data's columns with the expected ones, as plain SQL: a test for each way in which a value may depart
// from the schema, and each column in its expected type.
import type { FileOptions } from '#planner/plan/source';
import type { UnresolvedExpression as Expression } from '#planner/plan/unresolved-expression';
import { connect } from '#planner/sql/trees';
import { allowingNulls } from '#planner/types/coercion';
import {
  arrayType,
  childTypes,
  type DataType,
  field,
  isDatetime,
  isIntegral,
  isNested,
  type MapType,
  mapType,
  type Schema,
  STRING,
  sameType,
  structType,
  typeName,
  VOID,
} from '#planner/types/data-type';
import type { SchemaProblem } from '../api/check-report.js';
import { castTo, columnNamed } from '../api/rewrite-columns.js';
import { call, operand } from '../column/expressions.js';
import { fieldPath, PART_PATHS } from './paths.js';
import { fieldOf, lambda, struct } from './queries.js';
import { areAlike, fieldNamed } from './reading-schema.js';

type Problem = Pick<SchemaProblem, 'path' | 'kind' | 'expected'>;

export interface SchemaTest extends Problem {
  /** False where the value has the problem. */
  readonly holds: Expression;
}

interface Fit {
  /** In the expected type, and NULL where it does not fit. Undefined if it has that type already. */
  readonly converted?: Expression;
  readonly tests: readonly SchemaTest[];
}

const isNull = (value: Expression) => call('isnull', value);
const isPresent = (value: Expression) => call('isnotnull', value);
const within = (tests: readonly SchemaTest[], wrap: (holds: Expression) => Expression) =>
  tests.map((test) => ({ ...test, holds: wrap(test.holds) }));

export class SchemaFitter {
  readonly missing: Problem[] = [];
  readonly unlisted: string[] = [];
  private variables = 0;

  /** `text` has the options with which the types were inferred. Without it, a type must be like the expected one. */
  constructor(private readonly text: FileOptions | undefined) {}

  /** A field that is missing counts as NULL. */
  fields(read: (name: string) => Expression, found: Schema, expected: Schema, parent = '') {
    const pairs = expected.map((wanted) => ({ wanted, own: fieldNamed(found, wanted.name) }));
    const others = found.filter((each) => !pairs.some(({ own }) => own === each));
    this.unlisted.push(...others.map(({ name }) => fieldPath(parent, name)));
    const converted = new Map<string, Expression>();
    const tests = pairs.flatMap(({ wanted, own }): readonly SchemaTest[] => {
      const about = { path: fieldPath(parent, wanted.name), expected: typeName(wanted.type) };
      if (!own) this.missing.push({ ...about, kind: 'missing' });
      const value = own ? read(own.name) : operand(null);
      const fit = this.fit(value, own?.type ?? VOID, wanted.type, about.path);
      if (fit.converted) converted.set((own ?? wanted).name, fit.converted);
      return wanted.nullable ? fit.tests : [{ ...about, kind: 'null', holds: isPresent(value) }, ...fit.tests];
    });
    return { converted, tests };
  }

  private fit(value: Expression, found: DataType, expected: DataType, path: string): Fit {
    const typeTest = (fits: Expression): SchemaTest => ({
      path,
      kind: 'type',
      expected: typeName(expected),
      holds: call('or', isNull(value), fits),
    });
    const tried = (converted: Expression): Fit => ({ converted, tests: [typeTest(isPresent(converted))] });
    const nothing = castTo(operand(null), allowingNulls(expected));

    if (found.kind === 'void') return { converted: nothing, tests: [] };
    if (found.kind === 'array' && expected.kind === 'array')
      return this.elements(value, found.element, expected.element, path + PART_PATHS.element);
    if (found.kind === 'map' && expected.kind === 'map') return this.entries(value, found, expected, path);
    if (found.kind === 'struct' && expected.kind === 'struct') {
      const { converted, tests } = this.fields((name) => fieldOf(value, name), found.fields, expected.fields, path);
      const all = new Map([...found.fields.map(({ name }) => [name, fieldOf(value, name)] as const), ...converted]);
      return {
        converted: converted.size > 0 ? call('when', isPresent(value), struct([...all])) : undefined,
        tests: within(tests, (holds) => call('or', isNull(value), holds)),
      };
    }
    if (sameType(found, expected)) return { tests: [] };
    if (areAlike(found, expected)) {
      const cast = castTo(value, expected, true);
      // These casts would drop a fraction, or the time of day.
      return tried(
        isIntegral(expected) || expected.kind === 'date' ? call('when', call('=', cast, value), cast) : cast,
      );
    }
    if (!this.text) return tried(nothing);

    const text = isNested(found) ? call('to_json', value) : castTo(value, STRING);
    if (expected.kind === 'string') return { converted: text, tests: [] };
    if (!isNested(expected)) return tried(parsed(text, expected, this.text));
    const isSound = isPresent(call(expected.kind === 'array' ? 'json_array_length' : 'json_object_keys', text));
    const outline = outlineOf(expected);
    const opened = call('from_json', found.kind === 'string' ? value : text, operand(typeName(outline)));
    const { converted = opened, tests } = this.fit(opened, outline, expected, path);
    return {
      converted: call('when', isSound, converted),
      tests: [typeTest(isSound), ...within(tests, (holds) => call('or', call('not', isSound), holds))],
    };
  }

  private elements(array: Expression, found: DataType, expected: DataType, path: string): Fit {
    const name = `element$${this.variables++}`;
    const { converted, tests } = this.fit(columnNamed(name), found, expected, path);
    return {
      converted: converted && call('transform', array, lambda([name], converted)),
      tests: within(tests, (holds) => call('forall', array, lambda([name], holds))),
    };
  }

  private entries(map: Expression, found: MapType, expected: MapType, path: string): Fit {
    const parts = { key: call('map_keys', map), value: call('map_values', map) };
    const [keys, values] = (['key', 'value'] as const).map((part) =>
      this.elements(parts[part], found[part], expected[part], path + PART_PATHS[part]),
    );
    const tests = [...keys.tests, ...values.tests];
    if (!keys.converted && !values.converted) return { tests };
    const keysFit = connect('and', [isPresent(map), ...keys.tests.map(({ holds }) => holds)]);
    const rebuilt = call('map_from_arrays', keys.converted ?? parts.key, values.converted ?? parts.value);
    return { converted: call('when', keysFit, rebuilt), tests };
  }
}

/** One level of a nested type, with the text of whatever is inside, unless that is a variant. */
function outlineOf(type: DataType): DataType {
  const [first, second] = childTypes(type);
  const inner = (part: DataType) => (part.kind === 'variant' ? part : STRING);
  if (type.kind === 'struct') return structType(type.fields.map((each) => field(each.name, inner(each.type))));
  return type.kind === 'map' ? mapType(STRING, inner(second)) : arrayType(inner(first));
}

function parsed(text: Expression, type: DataType, options: FileOptions): Expression {
  if (type.kind === 'binary') return call('try_to_binary', text, operand('base64'));
  const cast = castTo(text, type, true);
  const pattern = isDatetime(type) && options[type.kind === 'date' ? 'dateformat' : 'timestampformat'];
  return pattern ? call('coalesce', castTo(call('try_to_timestamp', text, operand(pattern)), type), cast) : cast;
}
