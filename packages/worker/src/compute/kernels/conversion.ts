import { PartwiseError } from '#planner/errors';
import type { conversionFunctions } from '#planner/functions/conversion';
import { formatInPicture, pictureParser, readNumberPicture } from '#planner/literals/number-picture';
import { type DataType, isFloating } from '#planner/types/data-type';
import type { Long } from '#planner/types/value';
import { boxed, type KernelsOf } from '../emit/kernel.js';
import { decimalFormat, placesPattern } from './math/decimal-format.js';
import { perArgument } from './per-argument.js';

const scaleOf = (type: DataType) => (type.kind === 'decimal' ? type.scale : 0);

export const conversionKernels: KernelsOf<typeof conversionFunctions> = {
  to_number: boxed(({ args, mode }) => {
    const parserOf = perArgument(args[1], (format: string) => pictureParser(readNumberPicture(format)));
    return (text: string, format: string) => {
      const value = parserOf(format)(text);
      if (value !== null || mode === 'try') return value;
      throw new PartwiseError('INVALID_FORMAT.MISMATCH_INPUT', `'${text}' does not fit the number format '${format}'.`);
    };
  }),
  to_char: boxed(({ args }) => {
    const pictureOf = perArgument(args[1], readNumberPicture);
    return (unscaled: Long, format: string) => formatInPicture(unscaled, scaleOf(args[0].type), pictureOf(format));
  }),
  format_number: boxed(({ args: [{ type }, given] }) => {
    const formatOf = perArgument(given, (format: number | string) => {
      if (typeof format === 'string') return decimalFormat(format);
      return format < 0 ? () => null : decimalFormat(placesPattern(format));
    });
    return (value: Long, format: number | string) =>
      formatOf(format)(isFloating(type) ? Number(value) : { digits: value, scale: scaleOf(type) });
  }),
};
