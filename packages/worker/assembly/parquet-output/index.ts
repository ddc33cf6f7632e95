// Every buffer has 256 spare bytes at its end, which loops may read and overwrite.
export { boundDoubles, boundFloats, boundInt32s, boundInt64s, boundInt128s, boundStrings } from './bounds';
export { encodeNumbers, encodeStrings, keepFirstOfEachCode } from './dictionary';
export { applyValidity, countUp, expandLists, finishLevels } from './levels';
export { writeRuns } from './runs';
export { copyValues, narrowLongs, packBooleans, reverseDecimals, widenIntegers, widenMonths, writeStrings } from './values';
