import type { Attribute } from '../plan/expression.js';
import type { FoundTables } from '../plan/found-tables.js';
import { FILE_METADATA, type FileSource } from '../plan/source.js';
import type { UnresolvedPlan } from '../plan/unresolved-plan.js';
import { mapUnresolvedExpression, mapUnresolvedPlan, type UnresolvedMapper } from '../plan/walk-unresolved.js';
import { BIGINT, type Field, field, STRING, structType, TIMESTAMP } from '../types/data-type.js';
import { nodesOf } from './bind-names.js';
import { type NamedColumn, namedColumn, type Relation, sameName } from './relation.js';

const NAME = '_metadata';
export const INPUT_FILE_NAME = 'input_file_name';

const isMetadataName = (name: string) => sameName(name, NAME);

export function namesFileMetadata(plan: UnresolvedPlan, tables?: FoundTables): boolean {
  const nodes = [...nodesOf(plan, tables)];
  let isNamed = false;
  const finder: UnresolvedMapper = {
    plan: (node) => node,
    expression(node) {
      isNamed ||= node.kind === 'call' && node.name === INPUT_FILE_NAME;
      isNamed ||= node.kind === 'name' && node.parts.some(isMetadataName);
      isNamed ||= node.kind === 'star' && (node.qualifier ?? []).some(isMetadataName);
      return mapUnresolvedExpression(node, finder);
    },
  };
  if (nodes.some(({ kind }) => kind === 'files')) for (const node of nodes) mapUnresolvedPlan(node, finder);
  return isNamed;
}

export function metadataField({ isText }: FileSource): Field {
  const types = {
    file_path: STRING,
    file_name: STRING,
    file_size: BIGINT,
    file_block_start: BIGINT,
    file_block_length: BIGINT,
    file_modification_time: TIMESTAMP,
    ...(!isText && { row_index: BIGINT }),
  };
  return field(FILE_METADATA, structType(Object.entries(types).map(([name, type]) => field(name, type, false))), false);
}

export const metadataIn = ({ plan }: Relation): Attribute[] => plan.output.filter(({ name }) => name === FILE_METADATA);

/** The `_metadata` of the files beneath a relation, which a column of that name hides. */
export function metadataColumns(relation: Relation, qualifier?: string): NamedColumn[] {
  const found = metadataIn(relation);
  if (found.length === 0 || relation.columns.some(({ name }) => isMetadataName(name))) return [];
  return found.map((attribute) => ({ ...namedColumn(attribute, qualifier), name: NAME }));
}
