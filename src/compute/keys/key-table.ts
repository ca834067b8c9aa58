import { type DataType, INT, isNested, STRING } from '../../types/data-type.js';
import { allocate, type Batch, layoutOf, type Vector, vector } from '../batch.js';
import { codingOf } from '../coded.js';
import { unpackKey } from '../datum-order.js';
import { type Datum, datumAt, vectorOf } from '../datum.js';
import { grown } from '../grow.js';
import { gatherWords, takeRows } from '../take.js';
import { Interner } from './interner.js';
import { asText, fixedType, isText, wordCount } from './key-words.js';
import { RepeatFinder, type Repeats } from './repeats.js';
import { WordTable } from './word-table.js';

/** The types of a key. */
export class KeyShape {
  /** In 32-bit words, of which a string takes one. */
  readonly width: number;

  constructor(readonly types: readonly DataType[]) {
    this.width = types.reduce((total, type) => total + wordCount(layoutOf(type)), 0);
  }
}

/** An id for each row or, with `repeats`, for each of its `firsts`. */
export interface Found {
  readonly ids: Int32Array;
  readonly repeats: Repeats | undefined;
}

/** Numbers distinct keys from 0, in order of arrival. Null is a key like any other. */
export class KeyTable {
  /** By column, for those that are strings or nested. */
  private strings: readonly (Interner | undefined)[];
  /** A key that is one string needs none, since that string's number is its id. */
  private readonly words: WordTable | undefined;
  private readonly repeats = new RepeatFinder();
  private ids: Int32Array = new Int32Array(0);

  constructor(private readonly shape: KeyShape) {
    const { types } = shape;
    this.strings = this.newInterners();
    this.words = types.length === 1 && isText(types[0]) ? undefined : new WordTable(types.map(fixedType));
  }

  get size(): number {
    return this.whole.size;
  }

  /** The memory that it takes, and as much again, which growing needs. */
  get bytes(): number {
    return 2 * [this.words, ...this.strings].reduce((total, part) => total + (part?.bytes ?? 0), 0);
  }

  private get whole(): WordTable | Interner {
    return this.words ?? (this.strings[0] as Interner);
  }

  /** The id of each row's key, adding those that are new. The result is valid until the next call. */
  insert(keys: Batch): Int32Array {
    return this.idsByRow(this.lookUp(keys, true));
  }

  /** As `insert`, for a caller that can deal with each key of the batch once. */
  insertOnce(keys: Batch): Found {
    return this.lookUp(keys, true);
  }

  idsByRow({ ids, repeats }: Found): Int32Array {
    if (!repeats) return ids;
    const byRow = this.roomFor(repeats.positions.length);
    gatherWords(ids, repeats.positions, byRow);
    return byRow;
  }

  /** As `insert`, but a new key gives -1. */
  find(keys: Batch): Int32Array {
    return this.idsByRow(this.lookUp(keys, false));
  }

  /** Makes room for so many more keys at once, which is faster than growing. */
  reserve(extra: number): void {
    this.whole.reserve(extra);
  }

  /** Forgets every key. */
  clear(): void {
    this.words?.clear();
    this.strings = this.newInterners();
  }

  /** The keys with these ids, as columns. */
  keys(ids: Int32Array): Vector[] {
    const columns = this.words?.keys(ids) ?? [vector(INT, ids.length, ids)];
    return this.shape.types.map((type, index) => {
      const numbers = columns[index].values as Int32Array;
      const texts = this.strings[index]?.texts(isNested(type) ? STRING : type, numbers);
      if (!texts || !isNested(type)) return texts ?? columns[index];
      const unpacked = (packed: Datum): Datum => (packed === null ? null : unpackKey(packed as string));
      return vectorOf(
        type,
        Array.from(numbers, (_, row) => unpacked(datumAt(texts, row))),
      );
    });
  }

  private newInterners(): (Interner | undefined)[] {
    return this.shape.types.map((type) => (isText(type) ? new Interner() : undefined));
  }

  /** Only the first row with each key is looked up. Coded strings wait for that, and the others cannot. */
  private lookUp({ length, columns }: Batch, adds: boolean): Found {
    const own = { length, columns: columns.slice(0, this.shape.types.length) };
    const keys = this.words ? this.numbered(own, adds, (column) => !codingOf(column)) : own;
    const repeats = this.words || codingOf(columns[0]) ? this.repeats.find(keys) : undefined;
    const distinct = repeats ? takeRows(keys, repeats.firsts) : keys;
    const ids = repeats ? new Int32Array(distinct.length) : this.roomFor(length);
    if (this.words)
      this.words.lookUp(
        this.numbered(distinct, adds, () => true),
        ids,
        adds,
      );
    else (this.whole as Interner).lookUp(asText(distinct.columns[0]), ids, adds);
    return { ids, repeats };
  }

  private roomFor(length: number): Int32Array {
    return (this.ids = grown(this.ids, length)).subarray(0, length);
  }

  /** With numbers in place of some strings. */
  private numbered({ length, columns }: Batch, adds: boolean, isWanted: (column: Vector) => boolean): Batch {
    const replaced = columns.map((column, index) => {
      if (!isText(column.type) || !isWanted(column)) return column;
      const numbers = allocate('int32', length) as Int32Array;
      this.strings[index]?.lookUp(asText(column), numbers, adds);
      return vector(INT, length, numbers);
    });
    return { length, columns: replaced };
  }
}
