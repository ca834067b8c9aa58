import { grown } from '../grow.js';

/** Up to this many slots a table stays in a core's cache, and is kept sparse so that a probe seldom meets another key. */
const CACHED_SLOTS = 1 << 16;
/** Keys are looked up so many at a time in a larger table: few enough that what `fetch` brings in is still there. */
export const STRIP_ROWS = 512;

/**
 * The index of an open-addressing hash table, probed linearly. A slot is one word: an entry's id plus one in the bits of
 * `mask`, so that zero means empty, and the rest of its hash above those. The entries themselves are kept by the owner,
 * densely and in order of arrival.
 */
export class Slots {
  size = 0;
  words: Int32Array = new Int32Array(8);
  /** By id. The owner sets it with the slot. */
  hashes: Int32Array = new Int32Array(0);

  /** The first slot for a hash is `hash & mask`. */
  get mask(): number {
    return this.words.length - 1;
  }

  get isLarge(): boolean {
    return this.words.length > CACHED_SLOTS;
  }

  get bytes(): number {
    return this.words.byteLength + 4 * this.size;
  }

  /** Makes room for so many more entries. */
  reserve(extra: number): void {
    const entries = this.size + extra;
    this.hashes = grown(this.hashes, entries);
    let length = this.words.length;
    while (entries > length * (length < CACHED_SLOTS ? 0.25 : 0.625)) length *= 2;
    if (length === this.words.length) return;
    // Filled, since reading a fresh page and then writing to it makes two faults.
    this.words = new Int32Array(length).fill(0);
    place(this.words, this.hashes, this.size);
  }

  clear(): void {
    this.size = 0;
    this.words.fill(0);
  }

  /**
   * Brings in the slots of some hashes, and gives for each the id that it is likely to have, or else 0. These loads do not
   * wait for each other, so their cache misses overlap, as they cannot in a loop that branches on what it finds.
   */
  fetch(hashes: Int32Array, start: number, end: number): Int32Array {
    const { words, mask } = this;
    for (let row = start; row < end; row++) likely[row - start] = words[hashes[row] & mask];
    for (let row = start; row < end; row++) {
      const word = likely[row - start];
      const differs = ((word ^ hashes[row]) & ~mask) | Number(word === 0);
      likely[row - start] = ((word & mask) - 1) & -Number(differs === 0);
    }
    return likely.subarray(0, end - start);
  }
}

const likely = new Int32Array(STRIP_ROWS);

/** Brings in what lies at these indices, as `fetch` does, and leaves it in their place. */
export function fetchWords(words: Int32Array, stride: number, indices: Int32Array): void {
  for (let at = 0; at < indices.length; at++) indices[at] = words[Math.imul(indices[at], stride)];
}

export function fetchBytes(bytes: Uint8Array, indices: Int32Array): void {
  for (let at = 0; at < indices.length; at++) indices[at] = bytes[indices[at]];
}

function place(words: Int32Array, hashes: Int32Array, count: number): void {
  const mask = words.length - 1;
  for (let start = 0; start < count; start += STRIP_ROWS) {
    const end = Math.min(start + STRIP_ROWS, count);
    for (let id = start; id < end; id++) likely[id - start] = words[hashes[id] & mask];
    for (let id = start; id < end; id++) {
      let slot = hashes[id] & mask;
      while (words[slot] !== 0) slot = (slot + 1) & mask;
      words[slot] = (hashes[id] & ~mask) | (id + 1);
    }
  }
}
