import { aggregateFunctions } from './aggregate.js';
import { bitmapAggregateFunctions } from './aggregate-bitmaps.js';
import { listFunctions } from './aggregate-lists.js';
import { percentileFunctions } from './aggregate-percentiles.js';
import { statisticalFunctions } from './aggregate-statistics.js';
import { topFunctions } from './aggregate-top.js';
import { arithmeticFunctions } from './arithmetic.js';
import { arraySearchFunctions } from './array-search.js';
import { arrayFunctions } from './arrays.js';
import { bitwiseFunctions } from './bitwise.js';
import { comparisonFunctions } from './comparison.js';
import { conditionalFunctions } from './conditional.js';
import { constructorFunctions } from './constructors.js';
import { conversionFunctions } from './conversion.js';
import { dateFunctions } from './dates.js';
import { datetimeFormatFunctions } from './datetime-formats.js';
import { elementAccessFunctions } from './element-access.js';
import { encodingFunctions } from './encodings.js';
import { generatorFunctions } from './generators.js';
import { hashFunctions } from './hashes.js';
import { intervalFunctions } from './intervals.js';
import { jsonFunctions } from './json.js';
import { lambdaFunctions } from './lambda.js';
import { logicFunctions } from './logic.js';
import { mapFunctions } from './maps.js';
import { mathFunctions } from './math.js';
import { miscellaneousFunctions } from './miscellaneous.js';
import { patternFunctions } from './patterns.js';
import { randomFunctions } from './random.js';
import { roundingFunctions } from './rounding.js';
import { stringFormFunctions } from './string-forms.js';
import { stringSearchFunctions } from './string-search.js';
import { stringFunctions } from './strings.js';
import { timeWindowFunctions } from './time-windows.js';
import { timestampFunctions } from './timestamps.js';
import { urlFunctions } from './urls.js';
import { windowFunctions } from './window.js';

/** Every function, under the heading that the reference gives its family. */
export const families = {
  Constructors: constructorFunctions,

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
