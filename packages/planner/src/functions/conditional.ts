import { type Expression, literal } from '../plan/expression.js';
import { BOOLEAN, INT, STRING, typeName, VOID } from '../types/data-type.js';
import { share } from './share.js';
import { type CallSite, lowered, scalar } from './signature.js';

const isCondition = (args: readonly Expression[], i: number) => i % 2 === 0 && i + 1 < args.length;
const branchesOf = (args: readonly Expression[]) => args.filter((_, i) => !isCondition(args, i));

function coerceBranches(args: readonly Expression[], site: CallSite): Expression[] {
  const branches = site.unify(branchesOf(args));
  return args.map((argument, i) => {
    if (!isCondition(args, i)) return branches[i >> 1];
    if (argument.type.kind === 'boolean') return argument;
    throw site.mismatch('UNEXPECTED_INPUT_TYPE', `a condition must be boolean, not ${typeName(argument.type)}`);
  });
}

export const conditionalFunctions = {
  when: scalar({
    doc: 'CASE: the value after the first true condition, else the last argument if it stands alone, else NULL.',
    example: ["CASE WHEN 1 > 2 THEN 'a' WHEN 3 > 2 THEN 'b' END", 'b'],
    parameters: { condition: 'any', value: 'any', '...more': 'any' },
    coerce: coerceBranches,
    returns: (args) => args[1].type,
    nullable: (args) => args.length % 2 === 0 || branchesOf(args).some(({ nullable }) => nullable),
  }),
  if: lowered({
    doc: 'The second argument when the condition is true, else the third.',
    example: ["if(NULL, 'yes', 'no')", 'no'],
    parameters: { condition: 'any', value: 'any', otherwise: 'any' },
    lower: ([condition, ...branches], site) =>
      site.call('when', condition.type.kind === 'void' ? site.cast(condition, BOOLEAN) : condition, ...branches),
  }),
  coalesce: scalar({
    doc: 'The first value that is not NULL. Those after it are not evaluated.',
    example: ['coalesce(NULL, 5, 6)', '5'],
    parameters: { value: 'any', '...more': 'any' },
    coerce: (args, site) => site.unify(args),
    returns: ([first]) => first.type,
    nullable: (args) => args.every(({ nullable }) => nullable),
  }),
  nvl: lowered({
    aliases: ['ifnull'],
    doc: 'The value, or the fallback when it is NULL.',
    example: ["nvl(NULL, 'none')", 'none'],
    parameters: { value: 'any', fallback: 'any' },
    lower: (args, site) => site.call('coalesce', ...args),
  }),
  nvl2: lowered({
    doc: 'The second argument when the first is not NULL, else the third.',
    example: ["nvl2(0, 'set', 'unset')", 'set'],
    parameters: { tested: 'any', value: 'any', otherwise: 'any' },
    lower: ([tested, ...branches], site) => site.call('when', site.call('isnotnull', tested), ...branches),
  }),
  nullif: lowered({
    doc: 'The value, or NULL when it equals the other.',
    example: ["nullif('n/a', 'n/a') IS NULL", 'true'],
    parameters: { value: 'any', other: 'any' },
    lower: ([value, other], site) =>
      share(value, site, (x) => site.call('when', site.call('=', x, other), literal(null, x.type), x)),
  }),
  nullifzero: lowered({
    doc: 'The value, or NULL when it is zero.',
    example: ['nullifzero(0) IS NULL', 'true'],
    parameters: { value: 'any' },
    lower: ([value], site) => site.call('nullif', value, literal(0, INT)),
  }),
  zeroifnull: lowered({
    doc: 'The value, or zero when it is NULL.',
    example: ['zeroifnull(CAST(NULL AS int))', '0'],
    parameters: { value: 'any' },
    lower: ([value], site) => site.call('coalesce', value, literal(0, INT)),
  }),
  raise_class: scalar({ parameters: { code: STRING, message: STRING }, returns: VOID, nullable: true }),
  raise_error: scalar({
    doc: 'Fails the job with this message.',
    example: ["if(1 < 2, 'fine', raise_error('broken'))", 'fine'],
    parameters: { message: STRING },
    returns: VOID,
    nullable: true,
  }),
  assert_true: lowered({
    doc: 'Fails the job unless the condition is true, and otherwise gives NULL.',
    example: ["assert_true(1 < 2, 'broken') IS NULL", 'true'],
    parameters: { condition: BOOLEAN, 'message?': STRING },
    lower: ([condition, message = literal('The asserted condition is not true.', STRING)], site) =>
      site.call('when', condition, literal(null, VOID), site.call('raise_error', message)),
  }),
  let: scalar({
    parameters: { value: 'any', body: { lambda: ([value]) => [value] } },
    returns: ([, body]) => body.type,
    nullable: ([, body]) => body.nullable,
  }),
};
