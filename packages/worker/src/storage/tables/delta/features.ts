import { containsType, containsVariant, typeName } from '#planner/types/data-type';
import type { Metadata, Protocol } from './actions.js';
import type { Log } from './log.js';
import { CONSTRAINT_PREFIX, isEnabled, mappingMode } from './properties.js';
import type { TableColumns } from './schema.js';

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

/** In order, those that versions 2 to 6 of the writer protocol bring. */
const LEGACY_WRITER_FEATURES = [
  ['appendOnly', 'invariants'],
  ['checkConstraints'],
  ['changeDataFeed', 'generatedColumns'],
  ['columnMapping'],
  ['identityColumns'],
];
const NAMING_WRITER = 7;
const WRITER_FEATURES = [...READER_FEATURES, ...LEGACY_WRITER_FEATURES.flat(), 'allowColumnDefaults', 'domainMetadata'];

/** A table may allow these, as long as no column has the mark of one. */
const COLUMN_MARKS = { generatedColumns: 'delta.generationExpression', identityColumns: 'delta.identity.start' };

const writerFeatures = ({ minWriterVersion: version, writerFeatures: named }: Protocol): readonly string[] =>
  version >= NAMING_WRITER ? (named ?? []) : LEGACY_WRITER_FEATURES.slice(0, version - 1).flat();

export function checkWriterFeatures(log: Log, protocol: Protocol, { all }: TableColumns): void {
  if (!(protocol.minWriterVersion <= NAMING_WRITER)) {
    const needs = `needs version ${protocol.minWriterVersion} of the writer protocol, and Partwise has ${NAMING_WRITER}`;
    throw log.error('DELTA_INVALID_PROTOCOL_VERSION', needs);
  }
  const lacking = [
    ...writerFeatures(protocol).filter((name) => !WRITER_FEATURES.includes(name)),
    ...Object.entries(COLUMN_MARKS).flatMap(([name, mark]) =>
      all.some(({ json }) => json.metadata?.[mark] !== undefined) ? name : [],
    ),
    ...all
      .filter(({ type }) => containsType(type, ({ kind }) => kind === 'unreadable'))
      .map(({ type }) => typeName(type)),
  ];
  if (lacking.length > 0)
    throw log.error(
      'DELTA_UNSUPPORTED_FEATURES_FOR_WRITE',
      `needs features that Partwise cannot write: ${lacking.join(', ')}`,
    );
}

/** The features without which a table may not have this metadata. */
export function featuresFor(metaData: Metadata, { all }: TableColumns): string[] {
  const needs = {
    appendOnly: isEnabled(metaData, 'delta.appendOnly'),
    invariants: all.some(({ json }) => json.nullable === false),
    checkConstraints: Object.keys(metaData.configuration ?? {}).some((key) => key.startsWith(CONSTRAINT_PREFIX)),
    columnMapping: mappingMode(metaData) !== 'none',
    deletionVectors: isEnabled(metaData, 'delta.enableDeletionVectors'),
    typeWidening: isEnabled(metaData, 'delta.enableTypeWidening'),
    timestampNtz: all.some(({ type }) => containsType(type, ({ kind }) => kind === 'timestamp_ntz')),
    variantType: all.some(({ type }) => containsVariant(type)),
    allowColumnDefaults: all.some(({ defaultSql }) => defaultSql !== undefined),
  };
  return Object.entries(needs).flatMap(([name, isNeeded]) => (isNeeded ? name : []));
}

/** The same protocol if it has the features and the versions, and else the lowest above it that does. */
export function raiseProtocol(old: Protocol, features: readonly string[], leastReader = 1, leastWriter = 1): Protocol {
  const own = writerFeatures(old);
  const added = features.filter((name) => !own.includes(name) && !own.includes(`${name}-preview`));
  const forReaders = added.filter((name) => READER_FEATURES.includes(name));
  const readerFor = (name: string) => (name === 'columnMapping' ? 2 : NAMING_READER);
  const writerFor = (name: string) => {
    const index = LEGACY_WRITER_FEATURES.findIndex((names) => names.includes(name));
    return index < 0 ? NAMING_WRITER : index + 2;
  };
  const minReaderVersion = Math.max(old.minReaderVersion, leastReader, ...forReaders.map(readerFor));
  const minWriterVersion =
    minReaderVersion >= NAMING_READER
      ? NAMING_WRITER
      : Math.max(old.minWriterVersion, leastWriter, ...added.map(writerFor));
  if (added.length === 0 && minReaderVersion === old.minReaderVersion && minWriterVersion === old.minWriterVersion)
    return old;
  const all = [...new Set([...own, ...added])];
  return {
    minReaderVersion,
    minWriterVersion,
    ...(minReaderVersion >= NAMING_READER && { readerFeatures: all.filter((name) => READER_FEATURES.includes(name)) }),
    ...(minWriterVersion >= NAMING_WRITER && { writerFeatures: all }),
  };
}
