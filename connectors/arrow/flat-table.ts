// Reads FlatBuffers, in which Arrow keeps its metadata. Whatever points outside the bytes is a RangeError.
import { decodeText, viewOf } from '../../src/compute/bytes.js';

/** Its fields are found by slot, which is their position in Arrow's `.fbs` files. */
export class FlatTable {
  private constructor(
    private readonly bytes: Uint8Array,
    private readonly view: DataView,
    private readonly at: number,
  ) {}

  static root(bytes: Uint8Array): FlatTable {
    const view = viewOf(bytes);
    return new FlatTable(bytes, view, view.getUint32(0, true));
  }

  /** The length of all the metadata that this is part of. */
  get size(): number {
    return this.bytes.length;
  }

  /** A field that has its default value is not stored. */
  integer(slot: number, width: 1 | 2 | 4 | 8, fallback: number = 0): number {
    const [at, { view }] = [this.find(slot), this];
    if (at === 0) return fallback;
    if (width === 8) return Number(view.getBigInt64(at, true));
    return width === 4 ? view.getInt32(at, true) : width === 2 ? view.getInt16(at, true) : view.getUint8(at);
  }

  text(slot: number): string {
    const [start, length] = this.list(slot, 1);
    return decodeText(this.bytes, start, start + length);
  }

  table(slot: number): FlatTable | undefined {
    const at = this.find(slot);
    return at === 0 ? undefined : this.tableFrom(at);
  }

  requiredTable(slot: number): FlatTable {
    const table = this.table(slot);
    if (!table) throw new RangeError('a part of its metadata is missing');
    return table;
  }

  tables(slot: number): FlatTable[] {
    const [start, length] = this.list(slot, 4);
    return Array.from({ length }, (_, index) => this.tableFrom(start + 4 * index));
  }

  /** From a list of structs that take `words` 64-bit words each, the word at one position of each. It is a size. */
  sizes(slot: number, words: number, position: number): number[] {
    const [start, length] = this.list(slot, 8 * words);
    return Array.from({ length }, (_, index) => {
      const size = Number(this.view.getBigInt64(start + 8 * (words * index + position), true));
      if (size < 0) throw new RangeError('a size is negative');
      return size;
    });
  }

  private find(slot: number): number {
    const { view, at } = this;
    const directory = at - view.getInt32(at, true);
    const offset = 4 + 2 * slot < view.getUint16(directory, true) ? view.getUint16(directory + 4 + 2 * slot, true) : 0;
    return offset === 0 ? 0 : at + offset;
  }

  private tableFrom(pointer: number): FlatTable {
    return new FlatTable(this.bytes, this.view, pointer + this.view.getUint32(pointer, true));
  }

  private list(slot: number, elementBytes: number): [start: number, length: number] {
    const pointer = this.find(slot);
    if (pointer === 0) return [0, 0];
    const start = pointer + this.view.getUint32(pointer, true) + 4;
    const length = this.view.getUint32(start - 4, true);
    if (start + length * elementBytes > this.size) throw new RangeError('a list runs past the end of its metadata');
    return [start, length];
  }
}
