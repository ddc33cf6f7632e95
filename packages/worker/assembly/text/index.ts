// The fast path of the CSV and JSON readers. It takes only what is plainly right, and reports any other cell as a
// misfit, which the reader's general code then converts or refuses. Addresses are in the thread's heap; 0 means failure.
export { parseColumn } from './cells';
export { takeTruncatedTimes } from './datetimes';
export { indexFields } from './fields';
export { indexDelimited } from './index-delimited';
export { indexJsonValues, surveyBraces } from './index-json-values';
export { usePowerTables } from './numbers';
export { completeFields } from './sink';
export { countLineEnds } from './bytes';
export { useVariantTables, VARIANT_TABLE_BYTES, variantEnd, variantRoom, writeVariant } from './variant';
