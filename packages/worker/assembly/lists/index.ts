// Loops over columns that have offsets. Every buffer may be read and written a little past its end.
export { anyInRows, countInRows } from './bit-ranges';
export { indexLanes, spread } from './spread';
export { isAscii, matchStrings, searchStrings } from './strings';
