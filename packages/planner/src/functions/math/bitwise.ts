import { BIGINT, INT, isIntegral, TINYINT } from '../../types/data-type.js';
import { only } from '../exact-types.js';
import { scalar } from '../signature.js';
import { coerceOperands } from './arithmetic.js';

const integers = only(INT, isIntegral);

const combining = (operator: string, which: string, result: string) =>
  scalar({
    doc: `The bits that are set in ${which}.`,
    example: [`12 ${operator} 10`, result],
    parameters: { left: 'any', right: 'any' },
    coerce: (args, site) => coerceOperands(args, site, isIntegral),
    returns: ([left]) => left.type,
  });

const shift = (doc: string, example: readonly [string, string], operator: string) =>
  scalar({
    doc: `${doc} The distance is taken modulo the width of the type.`,
    example,
    aliases: [operator],
    parameters: { value: [INT, BIGINT], distance: INT },
    returns: ([value]) => value.type,
  });

export const bitwiseFunctions = {
  '&': combining('&', 'both integers', '8'),
  '|': combining('|', 'either integer', '14'),
  '^': combining('^', 'just one of the integers', '6'),
  '~': scalar({
    doc: 'The integer with every bit flipped.',
    example: ['~5', '-6'],
    parameters: { value: 'any' },
    coerce: integers,
    returns: ([value]) => value.type,
  }),
  shiftleft: shift('Moves the bits left.', ['3 << 4', '48'], '<<'),
  shiftright: shift('Moves the bits right, keeping the sign.', ['-16 >> 2', '-4'], '>>'),
  shiftrightunsigned: shift('Moves the bits right, bringing in zeros.', ['-1 >>> 28', '15'], '>>>'),
  bit_count: scalar({
    doc: 'How many bits are set in a boolean, or in an integer widened to 64 bits.',
    example: ['bit_count(7)', '3'],
    parameters: { value: 'any' },
    coerce: ([value], site) => [site.cast(value.type.kind === 'boolean' ? value : integers([value], site)[0], BIGINT)],
    returns: INT,
  }),
  bit_get: scalar({
    aliases: ['getbit'],
    doc: "An integer's bit at a position, where the lowest is 0.",
    example: ['bit_get(4, 2)', '1'],
    parameters: { value: 'any', position: INT },
    coerce: ([value, position], site) => [...integers([value], site), position],
    returns: TINYINT,
  }),
};
