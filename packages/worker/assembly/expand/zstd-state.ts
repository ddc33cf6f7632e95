// Zstandard (RFC 8878). These are the places, in a buffer of the caller's, of what one block leaves for the next.

export const MAX_BLOCK_BYTES: usize = 128 << 10;

/** The four lanes of the checksum come first. Then the three latest distances. */
export const DISTANCES: usize = 32;
/** The bits of a state in each of the three sequence tables, or -1 while it has not been made. */
export const ACCURACIES: usize = 48;
export const HAS_HUFFMAN_TABLE: usize = 60;
export const LITERAL_COUNT: usize = 64;

// For making tables, by symbol.
export const FREQUENCIES: usize = 128;
export const NEXT_STATES: usize = FREQUENCIES + 256;
export const WEIGHTS: usize = NEXT_STATES + 256;
export const EXTRA_BITS: usize = WEIGHTS + 512;
export const BASELINES: usize = EXTRA_BITS + 64;

export const TABLE_BYTES: usize = 512 * 8;
export const WEIGHT_TABLE: usize = BASELINES + 256;
/** Of literal lengths, distances and match lengths. */
export const SEQUENCE_TABLES: usize = WEIGHT_TABLE + TABLE_BYTES;
export const HUFFMAN_TABLE: usize = SEQUENCE_TABLES + 3 * TABLE_BYTES;
export const LITERALS: usize = HUFFMAN_TABLE + 4096 + 16;

export const ZSTD_STATE_BYTES: usize = LITERALS + MAX_BLOCK_BYTES;
