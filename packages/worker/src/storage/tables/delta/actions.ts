// The entries of a table's log, under the names that Delta's PROTOCOL.md gives them. Other writers put `null` for absent.

export interface Protocol {
  readonly minReaderVersion: number;
  readonly minWriterVersion: number;
  readonly readerFeatures?: readonly string[] | null;
  readonly writerFeatures?: readonly string[] | null;
}

export interface Metadata {
  readonly id: string;
  readonly description?: string | null;
  readonly format: { readonly provider: string; readonly options?: object };
  readonly schemaString: string;
  readonly partitionColumns?: readonly string[] | null;
  readonly configuration?: Readonly<Record<string, string>> | null;
  readonly createdTime?: number | null;
}

export interface DeletionVector {
  /** In a file named by a UUID, in the log itself, or at a path. */
  readonly storageType: 'u' | 'i' | 'p';
  readonly pathOrInlineDv: string;
  readonly offset?: number | null;
  readonly sizeInBytes: number;
  readonly cardinality: number;
}

interface FileAction {
  /** A URI, usually relative to the table. */
  readonly path: string;
  readonly dataChange: boolean;
  readonly partitionValues?: Readonly<Record<string, string | null>> | null;
  readonly deletionVector?: DeletionVector | null;
}

export interface Add extends FileAction {
  readonly size: number;
  readonly modificationTime: number;
  readonly stats?: string | null;
}

export interface Remove extends FileAction {
  readonly deletionTimestamp?: number | null;
  readonly extendedFileMetadata?: boolean | null;
  readonly size?: number | null;
}

export interface Transaction {
  readonly appId: string;
  readonly version: number;
  readonly lastUpdated?: number | null;
}

export interface DomainMetadata {
  readonly domain: string;
  readonly removed: boolean;
}

export interface CommitInfo {
  readonly inCommitTimestamp?: number | null;
  readonly [key: string]: unknown;
}

/** Has one of these. */
export interface Action {
  readonly protocol?: Protocol;
  readonly metaData?: Metadata;
  readonly add?: Add;
  readonly remove?: Remove;
  readonly txn?: Transaction;
  readonly domainMetadata?: DomainMetadata;
  readonly commitInfo?: CommitInfo;
  readonly sidecar?: { readonly path: string };
}
