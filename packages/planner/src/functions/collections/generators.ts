import { type Expression, literal } from '../../plan/expression.js';
import { type DataType, INT, sameType, typeName, VOID } from '../../types/data-type.js';
import { type CallSite, type Generation, generator } from '../signature.js';
import { arrayOf, requireType } from './collection-types.js';
import { structOf } from './constructors.js';

/** The most rows of one `stack`, each of which is written out as an expression. */
const MAX_STACK_ROWS = 100_000;

const exploding = (position: boolean, outer: boolean) => ({
  parameters: { collection: 'any' } as const,
  generate([collection]: readonly Expression[], site: CallSite): Generation {
    const spread = requireType(collection, ['array', 'map'], 'the argument', site).type.kind === 'map';
    const names = [...(position ? ['pos'] : []), ...(spread ? ['key', 'value'] : ['col'])];
    return { collection, position, spread, outer, names };
  },
});

/** A row for each struct of an array, with a column for each field. */
export function inlined(collection: Expression, site: CallSite, outer = false): Generation {
  const { element } = arrayOf(requireType(collection, 'array', 'the argument', site));
  if (element.kind !== 'struct') {
    throw site.mismatch('UNEXPECTED_INPUT_TYPE', `the elements must be structs, not ${typeName(element)}`);
  }
  return { collection, position: false, spread: true, outer, names: element.fields.map(({ name }) => name) };
}

function stackedType(column: readonly Expression[], ordinal: number, site: CallSite): DataType {
  const [type = VOID, ...others] = column.map((value) => value.type).filter(({ kind }) => kind !== 'void');
  const odd = others.find((other) => !sameType(other, type));
  if (!odd) return type;
  throw site.mismatch('STACK_COLUMN_DIFF_TYPES', `column ${ordinal} mixes ${typeName(type)} and ${typeName(odd)}`);
}

function stack([count, ...values]: readonly Expression[], site: CallSite): Generation {
  const height = Number(site.constant(requireType(count, INT, 'the number of rows', site), 'the number of rows'));
  if (height < 1 || height > MAX_STACK_ROWS) {
    throw site.mismatch('VALUE_OUT_OF_RANGE', `the number of rows must be from 1 to ${MAX_STACK_ROWS}, not ${height}`);
  }
  const width = Math.ceil(values.length / height);
  const names = Array.from({ length: width }, (_, i) => `col${i}`);
  const types = names.map((_, ordinal) =>
    stackedType(
      values.filter((_, i) => i % width === ordinal),
      ordinal,
      site,
    ),
  );
  const rows = Array.from({ length: height }, (_, row) => {
    const cells = types.map((type, i) => site.cast(values[row * width + i] ?? literal(null, VOID), type));
    return structOf(names, cells, site);
  });
  return inlined(site.call('array', ...rows), site);
}

export const generatorFunctions = {
  explode: generator({
    doc: 'A row for each element of an array (`col`) or entry of a map (`key`, `value`).',
    example: ['SELECT sum(col) FROM explode(array(4, 5))', '9'],
    ...exploding(false, false),
  }),
  explode_outer: generator({
    doc: 'As `explode`, but an empty or NULL collection gives one row of NULLs.',
    example: ['SELECT count(*) FROM explode_outer(array())', '1'],
    ...exploding(false, true),
  }),
  posexplode: generator({
    doc: 'As `explode`, with the position from 0 as a first column, `pos`.',
    example: ["SELECT pos FROM posexplode(array('a', 'b')) WHERE col = 'b'", '1'],
    ...exploding(true, false),
  }),
  posexplode_outer: generator({
    doc: 'As `posexplode`, but an empty or NULL collection gives one row of NULLs.',
    example: ['SELECT pos IS NULL FROM posexplode_outer(array())', 'true'],
    ...exploding(true, true),
  }),
  inline: generator({
    doc: 'A row for each struct of an array, with a column for each field.',
    example: ["SELECT col2 FROM inline(array(struct('fig', 8)))", '8'],
    parameters: { input: 'any' },
    generate: ([array], site) => inlined(array, site),
  }),
  inline_outer: generator({
    doc: 'As `inline`, but an empty or NULL array gives one row of NULLs.',
    example: ['SELECT count(*) FROM inline_outer(CAST(NULL AS array<struct<a: int>>))', '1'],
    parameters: { input: 'any' },
    generate: ([array], site) => inlined(array, site, true),
  }),
  stack: generator({
    doc: 'Deals the values out into this many rows, with columns `col0`, `col1` and so on.',
    example: ["SELECT sum(col1) FROM stack(2, 'fig', 8, 'pear', 3)", '11'],
    parameters: { rows: 'any', value: 'any', '...more': 'any' },
    generate: stack,
  }),
};
