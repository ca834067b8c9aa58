const BLOCK_BYTES = 128 << 10;

/** Holds the pages of a row group until it is written. The next one reuses its memory, which is slow to come by. */
export class PageStore {
  size = 0;
  private readonly blocks: Uint8Array[] = [];

  /** Copies the bytes, and adds the pieces of the copy to `pieces`. */
  keep(bytes: Uint8Array, pieces: Uint8Array[]): void {
    for (let done = 0; done < bytes.length;) {
      const block = (this.blocks[Math.floor(this.size / BLOCK_BYTES)] ??= new Uint8Array(BLOCK_BYTES));
      const at = this.size % BLOCK_BYTES;
      const piece = block.subarray(at, at + bytes.length - done);
      piece.set(bytes.subarray(done, (done += piece.length)));
      pieces.push(piece);
      this.size += piece.length;
    }
  }

  clear(): void {
    this.size = 0;
  }
}
