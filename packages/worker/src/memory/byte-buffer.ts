/** A reused run of bytes that starts at a multiple of 8, as encoded batches must. */
export class ByteBuffer {
  private bytes = new Uint8Array(0);

  /** The first `size` bytes. When the buffer has to grow, only the first `keep` survive. */
  take(size: number, keep = 0): Uint8Array {
    if (size > this.bytes.length) {
      const grown = new Uint8Array(size + (size >>> 1));
      grown.set(this.bytes.subarray(0, keep));
      this.bytes = grown;
    }
    return this.bytes.subarray(0, size);
  }
}
