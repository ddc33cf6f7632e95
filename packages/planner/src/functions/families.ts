import { aggregateFunctions } from './aggregate.js';
import { arithmeticFunctions } from './arithmetic.js';
import { comparisonFunctions } from './comparison.js';
import { conditionalFunctions } from './conditional.js';
import { lambdaFunctions } from './lambda.js';
import { logicFunctions } from './logic.js';

/** Every function, under the heading that the reference gives its family. */
export const families = {
  Lambdas: lambdaFunctions,

  Logic: logicFunctions,

  Comparison: comparisonFunctions,

  Conditionals: conditionalFunctions,

  Aggregates: aggregateFunctions,

  Arithmetic: arithmeticFunctions,
};
