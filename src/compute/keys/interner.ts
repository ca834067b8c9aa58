import type { DataType } from '../../types/data-type.js';
import { checkedByteLength, type Vector, vector } from '../batch.js';
import { isValid, validityWhere } from '../bitmap.js';
import { viewOf } from '../bytes.js';
import { gatherBytes } from '../gather-bytes.js';
import { grown } from '../grow.js';
import { copyText, hashTexts, sameText } from '../text-words.js';
import { fetchBytes, fetchWords, Slots, STRIP_ROWS } from './slots.js';

let hashes: Int32Array = new Int32Array(0);

/** Numbers distinct strings from 0, in order of arrival, so that a key holds a word in place of each. Null has one too. */
export class Interner {
  private readonly slots = new Slots();
  private text: Uint8Array = new Uint8Array(8);
  private offsets: Int32Array = new Int32Array(2);
  private nullId = -1;

  get size(): number {
    return this.slots.size;
  }

  get bytes(): number {
    return this.slots.bytes + this.offsets[this.size] + 4 * this.size;
  }

  /** Writes each row's number to `ids`. A new string is added if `adds`, and else gives -1. */
  lookUp(texts: Vector, ids: Int32Array, adds: boolean): void {
    const { slots } = this;
    const [source, bounds] = [viewOf(texts.values as Uint8Array), texts.offsets as Int32Array];
    hashTexts(texts, (hashes = grown(hashes, texts.length)));
    for (let start = 0; start < texts.length; start += STRIP_ROWS) {
      const end = Math.min(start + STRIP_ROWS, texts.length);
      if (adds) {
        this.reserve(end - start);
        this.text = grown(this.text, checkedByteLength(this.offsets[this.size] + bounds[end] - bounds[start]));
      }
      if (slots.isLarge) {
        const likely = slots.fetch(hashes, start, end);
        fetchWords(this.offsets, 1, likely);
        fetchBytes(this.text, likely);
      }
      this.lookUpStrip(source, bounds, texts.validity, start, end, ids, adds);
    }
  }

  reserve(extra: number): void {
    this.slots.reserve(extra);
    this.offsets = grown(this.offsets, this.size + extra + 1);
  }

  /** The strings with these numbers. */
  texts(type: DataType, ids: Int32Array): Vector {
    const { size, nullId, offsets } = this;
    const validity = nullId < 0 ? null : validityWhere(ids.length, (row) => ids[row] !== nullId);
    return gatherBytes(vector(type, size, this.text, null, offsets), ids, validity);
  }

  private lookUpStrip(
    source: DataView,
    bounds: Int32Array,
    validity: Uint8Array | null,
    start: number,
    end: number,
    ids: Int32Array,
    adds: boolean,
  ): void {
    const { slots, offsets } = this;
    const { words, mask } = slots;
    const [text, hashOf] = [viewOf(this.text), hashes];
    for (let row = start; row < end; row++) {
      if (!isValid(validity, row)) {
        ids[row] = this.nullId < 0 && adds ? this.addNull() : this.nullId;
        continue;
      }
      const hash = hashOf[row];
      const length = bounds[row + 1] - bounds[row];
      let slot = hash & mask;
      let id;
      for (; (id = (words[slot] & mask) - 1) >= 0; slot = (slot + 1) & mask) {
        if (((words[slot] ^ hash) & ~mask) !== 0 || offsets[id + 1] - offsets[id] !== length) continue;
        if (id !== this.nullId && sameText(text, offsets[id], source, bounds[row], length)) break;
      }
      if (id < 0 && adds) {
        id = slots.size++;
        words[slot] = (hash & ~mask) | (id + 1);
        slots.hashes[id] = hash;
        copyText(source, bounds[row], text, offsets[id], length);
        offsets[id + 1] = offsets[id] + length;
      }
      ids[row] = id;
    }
  }

  private addNull(): number {
    this.nullId = this.slots.size++;
    this.offsets[this.size] = this.offsets[this.nullId];
    return this.nullId;
  }
}
