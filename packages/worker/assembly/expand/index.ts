// Decompression. Every length and distance is checked, but loops may read and overwrite the 256 spare bytes at the end
// of each buffer, and read the 16 before its start.
export { expandLz4Block } from './lz4';
export { expandSnappy } from './snappy';
export { addToHash, finishHash } from './xxhash';
export { expandZstdBlock, startZstdFrame } from './zstd-block';
export { ZSTD_STATE_BYTES } from './zstd-state';
