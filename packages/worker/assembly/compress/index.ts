// Each codec compresses `size` bytes at `input` and returns where its output ends. `out` must have room for
// `size + size / 4 + 1024` bytes, and `space` is scratch of 1 MB. They read up to 16 bytes on either side of the input.
export { compressLz4 } from './lz4';
export { compressSnappy } from './snappy';
export { compressZstd } from './zstd';
