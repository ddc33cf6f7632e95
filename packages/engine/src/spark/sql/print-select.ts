import { findFunction } from '#planner/functions/registry';
import type { UnresolvedExpression as Expression } from '#planner/plan/unresolved-expression';
import type { GroupingItem, Select } from '#planner/plan/unresolved-plan';
import { quoteName } from '#planner/types/data-type';
import { advance, atMost, type Block, fromAndWhere, mapLineages, needsPipe, piped } from './block.js';
import { clause, type ExpressionPrinter, words } from './print-expression.js';
import { printNames } from './print-literal.js';
import { someExpression } from './search-expressions.js';

export type PrinterOver = (input: Block) => ExpressionPrinter;

export function printSelect(node: Select, child: Block, over: PrinterOver): Block {
  const defined = node.items.flatMap((item) => (item.kind === 'alias' ? item.names : []));
  return mapLineages(selected(node, child, over), (lineage) => ({
    ...lineage,
    redefined: [...lineage.redefined, ...defined.map((name) => name.toLowerCase())],
  }));
}

function selected(node: Select, child: Block, over: PrinterOver): Block {
  const { items, groupBy, having, windows, pipe } = node;
  const distinct = node.distinct && 'DISTINCT';
  const isPlain = !windows && !having && (groupBy ?? []).every(({ kind }) => kind === 'key');
  const isAggregate = groupBy !== undefined || items.some(aggregates);
  if (pipe === 'EXTEND' && !windows) return piped(child, `EXTEND ${over(child).items(items.slice(1))}`);
  if (pipe === 'DROP' && items[0].kind === 'star')
    return piped(child, `DROP ${printNames(items[0].except?.flat() ?? [])}`);
  if (isPlain && (pipe || needsPipe(child, 'filtered'))) {
    const printer = over(child);
    if (pipe === 'SELECT' || !(isAggregate || pipe))
      return piped(child, words('SELECT', distinct, printer.items(items)));
    // Only AGGREGATE and a DataFrame's groupBy come here, and both put the keys first.
    const keys = groupBy?.length ?? 0;
    const keyList = clause('GROUP BY', printer.items(items.slice(0, keys)));
    return piped(child, words('AGGREGATE', printer.items(items.slice(keys)), keyList));
  }
  const input = atMost(child, 'filtered');
  const printer = over(input);
  const isOneGroup = groupBy?.length === 0 && !items.some(aggregates);
  const sql = words(
    'SELECT',
    distinct,
    printer.items(items),
    fromAndWhere(input),
    clause('GROUP BY', groupBy?.map((item) => printGrouping(item, printer)).join(', ')),
    clause('HAVING', having ? printer.print(having) : isOneGroup ? 'true' : ''),
    clause('WINDOW', windows?.map(({ name, window }) => `${quoteName(name)} AS ${printer.window(window)}`).join(', ')),
  );
  return advance(input, 'selected', sql);
}

export const aggregates = (item: Expression) =>
  someExpression(
    item,
    (node) => node.kind === 'call' && !node.over && findFunction(node.name)?.signature.role === 'aggregate',
  );

function printGrouping(item: GroupingItem, printer: ExpressionPrinter): string {
  if (item.kind === 'key') return printer.print(item.expression);
  const keyword = item.kind === 'sets' ? 'GROUPING SETS' : item.kind.toUpperCase();
  const sets = item.sets.map((set) => `(${printer.list(set)})`).join(', ');
  return words(item.keys && printer.list(item.keys), `${keyword} (${sets})`);
}
