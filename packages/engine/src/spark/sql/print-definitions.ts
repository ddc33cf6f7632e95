import type { SessionVariable, SqlFunction } from '#planner/plan/scripting';
import type { UnresolvedExpression } from '#planner/plan/unresolved-expression';
import { quoteName, schemaToDdl, typeName } from '#planner/types/data-type';
import { words } from './print-expression.js';
import { printLiteral, printName } from './print-literal.js';

export const printVariable = ({ name, type, value }: SessionVariable) =>
  `DECLARE OR REPLACE VARIABLE ${quoteName(name)} DEFAULT ${printLiteral(value, type)}`;

/** The statement up to its body. */
export function printFunctionHead(
  { name, parameters, returns }: SqlFunction,
  print: (expression: UnresolvedExpression) => string,
): string {
  const declared = parameters.map((each) =>
    words(quoteName(each.name), typeName(each.type), each.default && `DEFAULT ${print(each.default)}`),
  );
  const result =
    returns.kind === 'table'
      ? words('RETURNS TABLE', returns.columns && `(${schemaToDdl(returns.columns)})`)
      : returns.type && `RETURNS ${typeName(returns.type)}`;
  return words(`CREATE OR REPLACE TEMPORARY FUNCTION ${printName(name)}(${declared.join(', ')})`, result, 'RETURN');
}
