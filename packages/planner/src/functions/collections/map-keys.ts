import type { Expression } from '../../plan/expression.js';
import { type DataType, isComparable, typeName } from '../../types/data-type.js';
import type { CallSite } from '../signature.js';

export interface MapOptions {
  readonly lastWins: boolean;
}

/** The `options` of a function that builds a map from new keys. */
export const mapOptions = (_: readonly Expression[], site: CallSite): MapOptions => ({
  lastWins: site.settings.config['spark.sql.mapKeyDedupPolicy']?.trim().toUpperCase() === 'LAST_WIN',
});

export function checkedKeyType(type: DataType, site: CallSite): DataType {
  if (isComparable(type)) return type;
  throw site.mismatch('INVALID_MAP_KEY_TYPE', `a map key cannot be ${typeName(type)}`);
}
