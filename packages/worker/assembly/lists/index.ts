// Loops over columns that have offsets. Every buffer may be read and written a little past its end.
export { anyInRows, countInRows, firstInRows, listLanes } from './bit-ranges';
export { changeCase, splitParts, splitStrings, substrings } from './cut-strings';
export { foldDoubles, foldInts, foldLongs, longestRow, peakOfDoubles, peakOfInts, peakOfLongs } from './folds';
export { distinctLanes, sortLanes } from './order';
export { indexLanes, spread } from './spread';
export { matchStrings, searchStrings, skipAscii } from './strings';
