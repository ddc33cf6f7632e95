import type { Protocol } from './actions.js';
import type { Log } from './log.js';

/** Those about variants only allow a type, and a column of that type fails the query that uses it. */
const READER_FEATURES: readonly string[] = [
  'columnMapping',
  'deletionVectors',
  'timestampNtz',
  'typeWidening',
  'typeWidening-preview',
  'v2Checkpoint',
  'vacuumProtocolCheck',
  'variantShredding',
  'variantShredding-preview',
  'variantType',
  'variantType-preview',
];

/** From this version on, a table lists its features by name. */
const NAMING_READER = 3;

export const readerFeatures = ({ minReaderVersion: version, readerFeatures: named }: Protocol): readonly string[] =>
  version >= NAMING_READER ? (named ?? []) : version === 2 ? ['columnMapping'] : [];

export function checkReadable(log: Log, protocol: Protocol): void {
  if (!(protocol.minReaderVersion <= NAMING_READER)) {
    const needs = `needs version ${protocol.minReaderVersion} of the reader protocol, and Partwise has ${NAMING_READER}`;
    throw log.error('DELTA_INVALID_PROTOCOL_VERSION', needs);
  }
  const lacking = readerFeatures(protocol).filter((name) => !READER_FEATURES.includes(name));
  if (lacking.length > 0)
    throw log.error('DELTA_UNSUPPORTED_FEATURES_FOR_READ', `needs features that Partwise lacks: ${lacking.join(', ')}`);
}
