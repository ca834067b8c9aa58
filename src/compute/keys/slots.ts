/**
 * The index of an open-addressing hash table, probed linearly. A slot is two words: a hash, then an entry's id plus
 * one, so that zero means empty. The entries themselves are kept by the owner, densely and in order of arrival.
 */
export class Slots {
  words: Int32Array = new Int32Array(8);

  /** The slot for a hash is at `(hash << 1) & mask`, and the next at `(slot + 2) & mask`. */
  get mask(): number {
    return this.words.length - 1;
  }

  /** Makes room for `entries` in all, at most half full. */
  reserve(entries: number): void {
    let length = this.words.length;
    while (length < 4 * entries) length *= 2;
    if (length > this.words.length) this.words = rehashed(this.words, length);
  }
}

function rehashed(old: Int32Array, length: number): Int32Array {
  const words = new Int32Array(length);
  const mask = length - 1;
  for (let from = 0; from < old.length; from += 2) {
    if (old[from + 1] === 0) continue;
    let slot = (old[from] << 1) & mask;
    while (words[slot + 1] !== 0) slot = (slot + 2) & mask;
    words[slot] = old[from];
    words[slot + 1] = old[from + 1];
  }
  return words;
}
