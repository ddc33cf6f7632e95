import { BOOLEAN } from '../types/data-type.js';
import { scalar } from './signature.js';

export const logicFunctions = {
  and: scalar({
    doc: 'False if either side is false, else NULL if either is NULL, else true.',
    example: ['NULL AND false', 'false'],
    parameters: { left: BOOLEAN, right: BOOLEAN },
    returns: BOOLEAN,
  }),
  or: scalar({
    doc: 'True if either side is true, else NULL if either is NULL, else false.',
    example: ['NULL OR true', 'true'],
    parameters: { left: BOOLEAN, right: BOOLEAN },
    returns: BOOLEAN,
  }),
  not: scalar({
    aliases: ['!'],
    doc: 'The opposite of a boolean.',
    example: ['NOT 1 > 2', 'true'],
    parameters: { value: BOOLEAN },
    returns: BOOLEAN,
  }),
  isnull: scalar({
    doc: 'Whether the value is NULL.',
    example: ['isnull(0)', 'false'],
    parameters: { value: 'any' },
    returns: BOOLEAN,
    nullable: false,
  }),
  isnotnull: scalar({
    doc: 'Whether the value is not NULL.',
    example: ['isnotnull(0)', 'true'],
    parameters: { value: 'any' },
    returns: BOOLEAN,
    nullable: false,
  }),
};
