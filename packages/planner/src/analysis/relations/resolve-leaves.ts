import { ONE_ROW } from '../../plan/build-plan.js';
import { type Expression, literal, newAttribute } from '../../plan/expression.js';
import type { Source } from '../../plan/source.js';
import type { UnresolvedCall, UnresolvedExpression } from '../../plan/unresolved-expression.js';
import type { ProvenanceNames, UnresolvedPlan } from '../../plan/unresolved-plan.js';
import { isConstant, isVolatile } from '../../plan/walk-expression.js';
import { commonType } from '../../types/coercion.js';
import {
  BIGINT,
  type DataType,
  field,
  isNumeric,
  quoteName,
  STRING,
  sameType,
  typeName,
  VOID,
} from '../../types/data-type.js';
import { analysisError, type Environment } from '../environment.js';
import { ownName } from '../expressions/column-name.js';
import { refuseMissingFunction } from '../expressions/missing-functions.js';
import { constantValue, resolveExpression } from '../expressions/resolve-expression.js';
import { lookUpFunction, routineOf } from '../expressions/resolve-function.js';
import { metadataField } from '../file-metadata.js';
import { refuseMarkers } from '../hoist.js';
import /* defer */ * as inlining from '../inline-function.js';
import { hasMarker } from '../markers.js';
import { namedColumn, type Relation, relationOf } from '../relation.js';
import { generate, isGeneratorCall, resolveGenerated } from '../resolve-generator.js';
import { type Scope, scopeOf } from '../scope.js';

export function resolveScan(source: Source, names?: ProvenanceNames, withMetadata = false): Relation {
  const hasLines = source.kind === 'files' && source.isText;
  const provenance = names && {
    file: newAttribute(field(names.file, STRING, false)),
    line: newAttribute(field(hasLines ? names.line : names.row, BIGINT, false)),
  };
  const shown = [...source.schema.map(newAttribute), ...Object.values(provenance ?? {})];
  const output = withMetadata && source.kind === 'files' ? [...shown, newAttribute(metadataField(source))] : shown;
  return {
    plan: { kind: 'scan', source, filters: [], output, ...(provenance && { provenance }) },
    columns: shown.map((attribute) => namedColumn(attribute)),
  };
}

export function resolveValues(
  { rows: written, origin }: Extract<UnresolvedPlan, { kind: 'values' }>,
  environment: Environment,
) {
  const scope = scopeOf(relationOf(ONE_ROW), environment);
  const width = written[0].length;
  const rows = written.map((row, i) => {
    if (row.length === width) return row.map((cell) => resolveCell(cell, scope));
    const reason = `Row ${i + 1} of VALUES has ${row.length} columns, and the first has ${width}.`;
    throw analysisError('INVALID_INLINE_TABLE.NUM_COLUMNS_MISMATCH', reason, row[0]?.origin ?? origin);
  });
  const output = written[0].map((first, i) => {
    const name = (first.kind === 'alias' ? ownName(first) : undefined) ?? `col${i + 1}`;
    let type: DataType = VOID;
    for (const row of rows) {
      // Unlike a UNION, VALUES does not mix strings with other types.
      const common: DataType | undefined = commonType(type, row[i].type, environment.context.settings.ansi, false);
      if (!common) {
        const reason = `The column ${quoteName(name)} of VALUES has both ${typeName(type)} and ${typeName(row[i].type)}.`;
        throw analysisError('INVALID_INLINE_TABLE.INCOMPATIBLE_TYPES_IN_INLINE_TABLE', reason, origin);
      }
      type = common;
    }
    for (const row of rows) row[i] = castCell(row[i], type, environment);
    return newAttribute({ name, type, nullable: rows.some((row) => row[i].nullable) });
  });
  return relationOf({ kind: 'values', rows, output });
}

function resolveCell(cell: UnresolvedExpression, scope: Scope): Expression {
  const resolved = resolveExpression(cell, scope);
  refuseMarkers(
    [resolved],
    'in VALUES',
    ['subquery'],
    'UNSUPPORTED_SUBQUERY_EXPRESSION_CATEGORY.SCALAR_SUBQUERY_IN_VALUES',
  );
  if (!hasMarker(resolved) && !isVolatile(resolved) && !scope.environment.outer?.isReadBy([resolved])) return resolved;
  const reason = 'VALUES can only hold constants.';
  throw analysisError('INVALID_INLINE_TABLE.CANNOT_EVALUATE_EXPRESSION_IN_INLINE_TABLE', reason, cell.origin);
}

function castCell(cell: Expression, type: DataType, { site }: Environment): Expression {
  if (cell.kind !== 'literal') return site.cast(cell, type);
  return cell.value === null || sameType(cell.type, type) ? literal(cell.value, type) : site.cast(cell, type);
}

export function resolveTableFunction(call: UnresolvedCall, environment: Environment): Relation {
  const { name, origin } = call;
  const scope = scopeOf(relationOf(ONE_ROW), environment);
  const routine = routineOf(call, environment);
  if (routine) return inlining.inlineTable(call, routine, scope);
  if (name === 'range') return resolveRange(call, scope);
  if (isGeneratorCall(call, environment)) {
    const generated = resolveGenerated(call, [], scope);
    refuseMarkers([generated.collection], 'in FROM', ['aggregate', 'window']);
    return relationOf(generate(ONE_ROW, generated, environment));
  }
  refuseMissingFunction(name, origin);
  const reason = lookUpFunction(name, environment)
    ? `${name} does not give a table.`
    : `There is no table function named ${quoteName(name)}.`;
  throw analysisError('UNRESOLVABLE_TABLE_VALUED_FUNCTION', reason, origin);
}

function resolveRange({ args, origin }: UnresolvedCall, scope: Scope): Relation {
  const { environment } = scope;
  if (args.length < 1 || args.length > 4) {
    throw analysisError(
      'WRONG_NUM_ARGS.WITHOUT_SUGGESTION',
      `range takes 1 to 4 arguments, not ${args.length}.`,
      origin,
    );
  }
  const values = args.map((written, i) => {
    const argument = resolveExpression(written, scope);
    if (!isConstant(argument)) {
      throw analysisError('NON_FOLDABLE_ARGUMENT', `Argument ${i + 1} of range must be a constant.`, written.origin);
    }
    const isNumber = isNumeric(argument.type) || argument.type.kind === 'string';
    const value = isNumber ? constantValue(environment.site.cast(argument, BIGINT), environment, origin) : null;
    if (typeof value === 'number' || typeof value === 'bigint') return BigInt(value);
    throw analysisError('UNEXPECTED_INPUT_TYPE', `Argument ${i + 1} of range must be a whole number.`, written.origin);
  });
  const [start, end, step = 1n, partitions] = values.length === 1 ? [0n, values[0]] : values;
  if (step === 0n) throw analysisError('FAILED_FUNCTION_CALL', 'The step of range cannot be 0.', origin);
  if (partitions !== undefined && partitions < 1n) {
    throw analysisError('FAILED_FUNCTION_CALL', 'range needs at least one partition.', origin);
  }
  const output = [newAttribute(field('id', BIGINT, false))];
  return relationOf({
    kind: 'range',
    start,
    end,
    step,
    partitions: partitions === undefined ? undefined : Number(partitions),
    output,
  });
}
