// How a value goes into a table's column: Spark's store assignment, which is stricter than CAST in any mode.
import { PartwiseError } from '../errors.js';
import { type Expression, getField, literal } from '../plan/expression.js';
import type { StoreTarget } from '../plan/unresolved-expression.js';
import { commonType } from '../types/coercion.js';
import {
  type DataType,
  INT,
  isDatetime,
  isFloating,
  isNested,
  isNumeric,
  quoteName,
  type SimpleType,
  STRING,
  type StructType,
  sameType,
  typeName,
  VOID,
  withoutSizes,
} from '../types/data-type.js';
import { lambdaOf } from './match-parameters.js';
import { resolveCast } from './resolve-cast.js';
import { share } from './share.js';
import type { CallSite } from './signature.js';

const POLICY = 'spark.sql.storeAssignmentPolicy';
const NULL = literal(null, VOID);
const text = (value: string) => literal(value, STRING);

export const incompatibleData = (subclass: string, reason: string) =>
  new PartwiseError(`INCOMPATIBLE_DATA_FOR_TABLE.${subclass}`, reason);

export function storeAssignment(value: Expression, to: DataType, target: StoreTarget, site: CallSite): Expression {
  const column = quoteName(target.column);
  const stored = new Assigner(site, target.byName).assign(value, to, column);
  if (target.nullable || !stored.nullable) return stored;
  const reason = text(`The column ${column} is NOT NULL, and a row has NULL for it.`);
  return site.call('coalesce', stored, site.call('raise_class', text('NOT_NULL_ASSERT_VIOLATION'), reason));
}

class Assigner {
  /** Any cast is allowed, and none fails. */
  private readonly isLegacy: boolean;

  constructor(
    private readonly site: CallSite,
    private readonly byName: boolean,
  ) {
    const policy = site.settings.config[POLICY]?.trim().toUpperCase() ?? 'ANSI';
    if (policy !== 'ANSI' && policy !== 'LEGACY')
      throw new PartwiseError('UNSUPPORTED_FEATURE', `Partwise supports only ANSI and LEGACY for ${POLICY}.`);
    this.isLegacy = policy === 'LEGACY';
  }

  assign(value: Expression, to: DataType, path: string): Expression {
    const { site } = this;
    const from = value.type;
    if (sameType(from, to) || from.kind === 'void') return site.cast(value, withoutSizes(to));
    if (from.kind === 'struct' && to.kind === 'struct') return this.struct(value, from, to, path);
    if (from.kind === 'array' && to.kind === 'array') {
      const element = lambdaOf(1, (x) => this.assign(x, to.element, `${path}.element`));
      return site.call('transform', value, element);
    }
    if (from.kind === 'map' && to.kind === 'map') {
      const key = lambdaOf(2, (k) => this.assign(k, to.key, `${path}.key`));
      const item = lambdaOf(2, (_, v) => this.assign(v, to.value, `${path}.value`));
      return site.call('transform_values', site.call('transform_keys', value, key), item);
    }
    if (!this.isLegacy && !isSafe(from, to)) {
      const reason = `The column ${path} is ${typeName(to)}, and cannot take ${typeName(from)} without a CAST.`;
      throw incompatibleData('CANNOT_SAFELY_CAST', reason);
    }
    if (to.kind === 'string' && to.size) return this.fitted(site.cast(value, STRING), to.size, path);
    if (this.isLegacy || !mayOverflow(from, to)) return this.cast(value, to, this.isLegacy ? 'legacy' : 'ansi');
    return share(value, site, (x) => {
      const reason = this.about(x, `does not fit the column ${path}, which is ${typeName(to)}.`);
      const failure = site.call('raise_class', text('CAST_OVERFLOW_IN_TABLE_INSERT'), reason);
      // As a decimal, NaN or an infinity is NULL in any mode.
      const isNumber =
        isFloating(from) && to.kind === 'decimal'
          ? site.call('<', site.call('abs', x), literal(Infinity, from))
          : site.call('isnotnull', x);
      return site.call('coalesce', this.cast(x, to, 'try'), site.call('when', isNumber, failure));
    });
  }

  private cast(value: Expression, to: DataType, mode: CallSite['mode']): Expression {
    return resolveCast(value, withoutSizes(to), { mode, timeZone: this.site.settings.timeZone });
  }

  private about(value: Expression, predicate: string): Expression {
    const { site } = this;
    const shown = site.call('left', site.cast(value, STRING), literal(200, INT));
    return site.call('concat', text("The value '"), shown, text(`' ${predicate}`));
  }

  private struct(value: Expression, from: StructType, to: StructType, path: string): Expression {
    const { site, byName } = this;
    const ordinals = to.fields.map(({ name }, index) => {
      const found = byName ? from.fields.findIndex((each) => each.name.toLowerCase() === name.toLowerCase()) : index;
      if (from.fields[found]) return found;
      const reason = `The rows have nothing for the field ${path}.${quoteName(name)}.`;
      throw incompatibleData(byName ? 'CANNOT_FIND_DATA' : 'STRUCT_MISSING_FIELDS', reason);
    });
    const extra = from.fields.find((_, index) => !ordinals.includes(index));
    if (extra) throw incompatibleData('EXTRA_STRUCT_FIELDS', `${path} has no place for ${quoteName(extra.name)}.`);
    return share(value, site, (x) => {
      const members = to.fields.flatMap(({ name, type }, index) => [
        text(name),
        this.assign(getField(x, ordinals[index]), type, `${path}.${quoteName(name)}`),
      ]);
      return site.call('when', site.call('isnull', x), NULL, site.call('named_struct', ...members));
    });
  }

  /** Spaces beyond the length are dropped, and a CHAR is filled up with them. */
  private fitted(value: Expression, { name, length }: NonNullable<SimpleType['size']>, path: string): Expression {
    const { site } = this;
    const limit = literal(length, INT);
    return share(value, site, (x) => {
      const isTooLong = site.call('>', site.call('length', site.call('rtrim', x)), limit);
      const reason = this.about(x, `is too long for the column ${path}, which is ${name}(${length}).`);
      const failure = site.call('raise_class', text('EXCEED_LIMIT_LENGTH'), reason);
      return site.call('when', isTooLong, failure, site.call(name === 'char' ? 'rpad' : 'left', x, limit));
    });
  }
}

function isSafe(from: DataType, to: DataType): boolean {
  if (isNested(from) || isNested(to)) return false;
  const areAlike = [isNumeric, isDatetime].some((is) => is(from) && is(to));
  return areAlike || from.kind === to.kind || to.kind === 'string';
}

const mayOverflow = (from: DataType, to: DataType) =>
  isNumeric(to) && !isFloating(to) && (to.kind === 'decimal' || !sameType(commonType(from, to, true) ?? from, to));
