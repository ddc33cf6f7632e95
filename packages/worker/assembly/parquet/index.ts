// Every buffer has 256 spare bytes at its end, which loops may read and overwrite.
export { expandDeltas, joinStrings, measureJoined } from './deltas';
export { countAtLeast, findRowStart, flagRows, markSlots, pickLevels } from './levels';
export { readPageHeader } from './page-header';
export { allBelow, expandIndices, expandLevels, unpackFlags } from './runs';
export { copyStrings, locateStrings, measureStrings } from './strings';
export { fillNulls, gather, joinStreams, narrowIntegers, readDecimals, spread, widenIntegers } from './values';
