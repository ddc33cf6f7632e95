// Every buffer has 256 spare bytes at its end, which loops may read and overwrite.
export { countAtLeast, findRowStart, markSlots } from './levels';
export { expandIndices, expandLevels, unpackFlags } from './runs';
export { copyStrings, locateStrings, measureStrings } from './strings';
export { gather, narrowIntegers, packFlags, spread, widenDecimals } from './values';
