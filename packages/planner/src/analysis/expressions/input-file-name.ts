import { type Origin, unsupported } from '../../errors.js';
import { type Expression, literal } from '../../plan/expression.js';
import { somePlan } from '../../plan/walk-plan.js';
import { STRING } from '../../types/data-type.js';
import { analysisError } from '../environment.js';
import { INPUT_FILE_NAME, metadataIn } from '../file-metadata.js';
import type { Scope } from '../scope.js';
import { extractField } from './extract-value.js';

export function inputFileName({ input, environment }: Scope, origin?: Origin): Expression {
  const [metadata, ...others] = metadataIn(input);
  if (others.length > 0) {
    const reason = `${INPUT_FILE_NAME} could mean any of several sources. Use the _metadata of one.`;
    throw analysisError('MULTI_SOURCES_UNSUPPORTED_FOR_EXPRESSION', reason, origin);
  }
  if (metadata) {
    // Spark spells a local path one way here, and another in `_metadata`.
    const path = extractField(metadata, 'file_path', environment, origin);
    return environment.site.call('replace', path, literal('file:/', STRING), literal('file:///', STRING));
  }
  if (somePlan(input.plan, (node) => node.kind === 'scan' && node.source.kind === 'files'))
    throw unsupported(`${INPUT_FILE_NAME} after a union, a DISTINCT or an aggregation: select it before`, origin);
  return literal('', STRING);
}
