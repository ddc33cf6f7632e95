export { countBits, rankKeys, selectFound, setBits, widenBounds } from './bitmap';
export { anyNegative, gatherBits, gatherStrings, gatherValues, lookUp, sortRows } from './gather';
export { hashStrings } from './hash';
export { differStrings } from './match';
export { shiftOffsets } from './offsets';
export { appendDigits, packDoubles, packStrings, packWords } from './pack';
export { countSelected, selectRows } from './select';
export { COUNTS_BYTES, sort } from './sort';
export { enter, search, searchOn, touched, useTable } from './table';
