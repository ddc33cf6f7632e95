import { parseCalendarInterval } from '#planner/literals/interval-text';
import { MICROS_PER_DAY } from '#planner/literals/time/calendar';
import { containsType, typeName } from '#planner/types/data-type';
import type { Metadata, Protocol } from './actions.js';
import type { Log } from './log.js';
import type { TableColumns } from './schema.js';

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

/** In order, those that versions 2 to 6 of the writer protocol bring. */
const LEGACY_WRITER_FEATURES = [
  ['appendOnly', 'invariants'],
  ['checkConstraints'],
  ['changeDataFeed', 'generatedColumns'],
  ['columnMapping'],
  ['identityColumns'],
];
const NAMING_WRITER = 7;
const WRITER_FEATURES = [...READER_FEATURES, ...LEGACY_WRITER_FEATURES.flat(), 'domainMetadata'];

/** A table may allow these, as long as no column has the mark of one. */
const COLUMN_MARKS = { generatedColumns: 'delta.generationExpression', identityColumns: 'delta.identity.start' };

export const CONSTRAINT_PREFIX = 'delta.constraints.';

export const isEnabled = ({ configuration }: Metadata, property: string, byDefault = false) =>
  /^true$/i.test(configuration?.[property] ?? String(byDefault));

/** How long files that were removed from the table are kept. */
export function retentionMs({ configuration }: Metadata): number {
  const text = configuration?.['delta.deletedFileRetentionDuration'] ?? '1 week';
  const [months, days, micros] = parseCalendarInterval(text).value;
  return ((31 * months + days) * MICROS_PER_DAY + Number(micros)) / 1000;
}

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

/** The same protocol if it allows the metadata, and else the lowest above it that does. */
export function protocolFor(old: Protocol, { configuration }: Metadata, { all }: TableColumns): Protocol {
  let protocol = old;
  const hasConstraints = Object.keys(configuration ?? {}).some((key) => key.startsWith(CONSTRAINT_PREFIX));
  if (hasConstraints && !writerFeatures(protocol).includes('checkConstraints')) {
    protocol =
      protocol.minWriterVersion < NAMING_WRITER
        ? { ...protocol, minWriterVersion: 3 }
        : { ...protocol, writerFeatures: [...writerFeatures(protocol), 'checkConstraints'] };
  }
  const hasNtz = all.some(({ type }) => containsType(type, ({ kind }) => kind === 'timestamp_ntz'));
  if (!hasNtz || readerFeatures(protocol).includes('timestampNtz')) return protocol;
  return {
    minReaderVersion: NAMING_READER,
    minWriterVersion: NAMING_WRITER,
    readerFeatures: [...readerFeatures(protocol), 'timestampNtz'],
    writerFeatures: [...writerFeatures(protocol), 'timestampNtz'],
  };
}
