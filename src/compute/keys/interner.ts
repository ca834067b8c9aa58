import type { DataType } from '../../types/data-type.js';
import { type Vector, vector } from '../batch.js';
import { ByteBuffer, hashBytes, sameBytes } from '../bytes.js';
import { grown } from '../grow.js';
import { Slots } from './slots.js';

/** Numbers distinct strings from 0, so that a key table holds a word in place of each. */
export class Interner {
  private readonly slots = new Slots();
  private readonly text = new ByteBuffer();
  private offsets: Int32Array = new Int32Array(2);
  private size = 0;

  get bytes(): number {
    return this.slots.words.byteLength + this.text.bytes.length + this.offsets.byteLength;
  }

  /** The string's number, or -1 if it has none. */
  find(bytes: Uint8Array, start: number, end: number): number {
    return this.slots.words[this.slotOf(hashBytes(bytes, start, end), bytes, start, end) + 1] - 1;
  }

  insert(bytes: Uint8Array, start: number, end: number): number {
    const hash = hashBytes(bytes, start, end);
    const slot = this.slotOf(hash, bytes, start, end);
    const { words } = this.slots;
    if (words[slot + 1] !== 0) return words[slot + 1] - 1;
    words[slot] = hash;
    words[slot + 1] = ++this.size;
    this.text.append(bytes, start, end);
    this.offsets = grown(this.offsets, this.size + 1);
    this.offsets[this.size] = this.text.end;
    this.slots.reserve(this.size + 1);
    return this.size - 1;
  }

  /** The strings so far, by number. */
  toVector(type: DataType): Vector {
    return vector(type, this.size, this.text.view(), null, this.offsets.subarray(0, this.size + 1));
  }

  private slotOf(hash: number, bytes: Uint8Array, start: number, end: number): number {
    const { words, mask } = this.slots;
    for (let slot = (hash << 1) & mask; ; slot = (slot + 2) & mask) {
      const id = words[slot + 1] - 1;
      if (id < 0) return slot;
      if (words[slot] !== hash || this.offsets[id + 1] - this.offsets[id] !== end - start) continue;
      if (sameBytes(this.text.bytes, this.offsets[id], bytes, start, end - start)) return slot;
    }
  }
}
