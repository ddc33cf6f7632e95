import { PartwiseError } from '../../errors.js';
import { resolveCast } from '../../functions/resolve-cast.js';
import { appendColumns, define } from '../../plan/build-plan.js';
import type { FoundTable } from '../../plan/found-tables.js';
import { commonType } from '../../types/coercion.js';
import { isNested, quoteName, sameType, typeName } from '../../types/data-type.js';
import type { Environment } from '../environment.js';
import { namedColumn, type Relation, sameName } from '../relation.js';

/** A permanent view keeps the columns that it was made with, though the tables beneath it change. */
export function viewColumns({ name: viewName, view }: FoundTable, query: Relation, { context }: Environment): Relation {
  if (!view || view.schemaMode === 'EVOLUTION') return query;
  const { columns, schemaMode } = view;
  const definitions = columns.map((column, index) => {
    const { name, type, from } = column;
    const alike = columns.filter((each) => from !== undefined && sameName(each.from ?? '', from));
    const candidates = query.columns.filter((each, i) =>
      from === undefined ? i === index : sameName(each.name, from),
    );
    if (candidates.length !== Math.max(alike.length, 1)) {
      const reason = `The query of the view ${quoteName(viewName)} no longer gives one column for ${quoteName(name)}. Create the view again.`;
      throw new PartwiseError('INCOMPATIBLE_VIEW_SCHEMA_CHANGE', reason);
    }
    const { attribute } = candidates[Math.max(alike.indexOf(column), 0)];
    if (schemaMode === 'TYPE EVOLUTION') return define(name, attribute);
    const wider =
      type.kind === 'string' && !isNested(attribute.type) ? type : commonType(attribute.type, type, true, false);
    if (schemaMode === 'BINDING' && !(wider && sameType(wider, type))) {
      const reason = `The column ${quoteName(name)} of the view ${quoteName(viewName)} is ${typeName(type)}, and its query now gives ${typeName(attribute.type)}.`;
      throw new PartwiseError('CANNOT_UP_CAST_DATATYPE', reason);
    }
    return define(name, resolveCast(attribute, type, { mode: 'ansi', timeZone: context.settings.timeZone }));
  });
  return {
    plan: appendColumns(query.plan, definitions),
    columns: definitions.map(({ attribute }) => namedColumn(attribute)),
  };
}
