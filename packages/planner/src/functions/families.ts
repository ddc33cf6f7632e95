import { aggregateFunctions } from './aggregate/basic.js';
import { bitmapAggregateFunctions } from './aggregate/bitmaps.js';
import { listFunctions } from './aggregate/lists.js';
import { percentileFunctions } from './aggregate/percentiles.js';
import { statisticalFunctions } from './aggregate/statistics.js';
import { topFunctions } from './aggregate/top.js';
import { arraySearchFunctions } from './collections/array-search.js';
import { arrayFunctions } from './collections/arrays.js';
import { constructorFunctions } from './collections/constructors.js';
import { elementAccessFunctions } from './collections/element-access.js';
import { generatorFunctions } from './collections/generators.js';
import { lambdaFunctions } from './collections/lambda.js';
import { mapFunctions } from './collections/maps.js';
import { fieldUpdateFunctions } from './collections/update-fields.js';
import { comparisonFunctions } from './comparison.js';
import { conditionalFunctions } from './conditional.js';
import { conversionFunctions } from './conversion.js';
import { dateFunctions } from './datetime/dates.js';
import { datetimeFormatFunctions } from './datetime/datetime-formats.js';
import { intervalFunctions } from './datetime/intervals.js';
import { timeWindowFunctions } from './datetime/time-windows.js';
import { timestampFunctions } from './datetime/timestamps.js';
import { logicFunctions } from './logic.js';
import { arithmeticFunctions } from './math/arithmetic.js';
import { bitwiseFunctions } from './math/bitwise.js';
import { mathFunctions } from './math/math.js';
import { randomFunctions } from './math/random.js';
import { roundingFunctions } from './math/rounding.js';
import { miscellaneousFunctions } from './miscellaneous.js';
import { encodingFunctions } from './strings/encodings.js';
import { hashFunctions } from './strings/hashes.js';
import { jsonFunctions } from './strings/json.js';
import { patternFunctions } from './strings/patterns.js';
import { stringFormFunctions } from './strings/string-forms.js';
import { stringSearchFunctions } from './strings/string-search.js';
import { stringFunctions } from './strings/strings.js';
import { urlFunctions } from './strings/urls.js';
import { variantFunctions } from './variants.js';
import { windowFunctions } from './window.js';

/** Every function, under the heading that the reference gives its family. */
export const families = {
  Constructors: { ...constructorFunctions, ...fieldUpdateFunctions },
  'Elements and sizes': elementAccessFunctions,
  Arrays: arrayFunctions,
  'Array searches and sets': arraySearchFunctions,
  Maps: mapFunctions,
  Generators: generatorFunctions,
  Strings: stringFunctions,
  'String searches': stringSearchFunctions,
  'Patterns and regular expressions': patternFunctions,
  'String forms': stringFormFunctions,
  Encodings: encodingFunctions,
  'Hashes and encryption': hashFunctions,
  URLs: urlFunctions,
  Miscellaneous: miscellaneousFunctions,
  'JSON and CSV': jsonFunctions,
  Variants: variantFunctions,
  Lambdas: lambdaFunctions,
  Logic: logicFunctions,
  Comparison: comparisonFunctions,
  Conditionals: conditionalFunctions,
  Aggregates: aggregateFunctions,
  'Collecting aggregates': listFunctions,
  'Statistical aggregates': statisticalFunctions,
  Percentiles: percentileFunctions,
  'Most frequent values': topFunctions,
  'Bitmap aggregates': bitmapAggregateFunctions,
  'Window functions': windowFunctions,
  Arithmetic: arithmeticFunctions,
  Mathematics: mathFunctions,
  Rounding: roundingFunctions,
  Bits: bitwiseFunctions,
  'Random numbers and row ids': randomFunctions,
  Conversion: conversionFunctions,
  Dates: dateFunctions,
  Timestamps: timestampFunctions,
  Intervals: intervalFunctions,
  'Time windows': timeWindowFunctions,
  'Dates and timestamps as text': datetimeFormatFunctions,
};
