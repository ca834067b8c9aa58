import { type DataType, isNested, STRING } from '../../types/data-type.js';
import { allocate, type Batch, layoutOf, type Vector, vector } from '../batch.js';
import { isValid, setBit, validityWhere } from '../bitmap.js';
import { memoized } from '../codegen/memoized.js';
import { Program } from '../codegen/program.js';
import { unpackKey } from '../datum-order.js';
import { datumAt, vectorOf } from '../datum.js';
import { grown } from '../grow.js';
import { takeOrNull } from '../take.js';
import { Interner } from './interner.js';
import { emitHash, emitKeyWords, nullWordCount, wordCount } from './key-words.js';
import { Slots } from './slots.js';

type Lookup = (table: KeyTable, keys: Batch, ids: Int32Array, start: number, end: number) => void;

/** Room is made for this many new keys at a time, so that a table of few keys stays small. */
const STRIP_ROWS = 4096;

/** The loops for keys of certain types. Compiling them once serves any number of tables. */
export class KeyShape {
  /** Where each column's words start in a key; the last is where the null bits start. */
  readonly starts: readonly number[];
  readonly width: number;
  readonly insert: Lookup;
  readonly find: Lookup;

  constructor(readonly types: readonly DataType[]) {
    const starts = [0];
    for (const type of types) starts.push(starts[starts.length - 1] + wordCount(layoutOf(type)));
    this.starts = starts;
    this.width = starts[types.length] + nullWordCount(types);
    this.insert = lookupLoop(types, 'insert');
    this.find = lookupLoop(types, 'find');
  }
}

/** Numbers distinct keys from 0, in order of arrival. Null is a key like any other. */
export class KeyTable {
  size = 0;
  // The generated loops use these three.
  readonly slots = new Slots();
  strings: readonly Interner[];
  words: Int32Array = new Int32Array(0);
  private ids: Int32Array = new Int32Array(0);

  constructor(private readonly shape: KeyShape) {
    this.strings = shape.types.map(() => new Interner());
  }

  /** The memory that it takes, and half as much again, which growing needs. */
  get bytes(): number {
    return (
      1.5 *
      this.strings.reduce((total, { bytes }) => total + bytes, this.slots.words.byteLength + this.words.byteLength)
    );
  }

  /** The id of each row's key, adding those that are new. The result is valid until the next call. */
  insert(keys: Batch): Int32Array {
    this.ids = grown(this.ids, keys.length);
    for (let start = 0; start < keys.length; start += STRIP_ROWS) {
      const end = Math.min(start + STRIP_ROWS, keys.length);
      this.slots.reserve(this.size + end - start);
      this.words = grown(this.words, (this.size + end - start) * this.shape.width);
      this.shape.insert(this, keys, this.ids, start, end);
    }
    return this.ids.subarray(0, keys.length);
  }

  /** As `insert`, but a new key gives -1. */
  find(keys: Batch): Int32Array {
    this.ids = grown(this.ids, keys.length);
    this.shape.find(this, keys, this.ids, 0, keys.length);
    return this.ids.subarray(0, keys.length);
  }

  /** Forgets every key, and keeps the memory. */
  clear(): void {
    this.size = 0;
    this.slots.words.fill(0);
    this.strings = this.strings.map(() => new Interner());
  }

  /** The keys with these ids, as columns. */
  keys(ids: Int32Array): Vector[] {
    const count = ids.length;
    const { types, starts, width } = this.shape;
    const keys = gatherKeys(this.words, width, ids);
    return types.map((type, column) => {
      const nullWord = starts[types.length] + (column >> 5);
      const validity =
        (anyBits(keys, nullWord, width) >> column) & 1
          ? validityWhere(count, (row) => ((keys[row * width + nullWord] >> column) & 1) === 0)
          : null;
      const words = strided(keys, starts[column], starts[column + 1] - starts[column], width, count);
      if (isNested(type)) {
        const packed = this.strings[column].toVector(STRING);
        return vectorOf(
          type,
          Array.from(words, (id, row) => (isValid(validity, row) ? unpackKey(datumAt(packed, id) as string) : null)),
        );
      }
      if (layoutOf(type) !== 'bytes') return vectorOfWords(type, count, words, validity);
      const strings = takeOrNull(this.strings[column].toVector(type), words);
      return vector(type, count, strings.values, validity, strings.offsets);
    });
  }
}

function gatherKeys(words: Int32Array, width: number, ids: Int32Array): Int32Array {
  const [first, count] = [ids.at(0) ?? 0, ids.length];
  if (isRun(ids)) return words.subarray(first * width, (first + count) * width);
  return new Int32Array(count * width).map((_, at) => words[ids[Math.floor(at / width)] * width + (at % width)]);
}

function isRun(ids: Int32Array): boolean {
  for (let at = 1; at < ids.length; at++) if (ids[at] !== ids[at - 1] + 1) return false;
  return true;
}

function anyBits(words: Int32Array, first: number, stride: number): number {
  let bits = 0;
  for (let at = first; at < words.length; at += stride) bits |= words[at];
  return bits;
}

function strided(source: Int32Array, first: number, width: number, stride: number, count: number): Int32Array {
  const target = new Int32Array(count * width);
  for (let word = 0; word < width; word++) copyStrided(source, first + word, stride, target, word, width);
  return target;
}

function copyStrided(
  source: Int32Array,
  from: number,
  fromStep: number,
  target: Int32Array,
  to: number,
  toStep: number,
): void {
  for (; to < target.length; from += fromStep, to += toStep) target[to] = source[from];
}

function vectorOfWords(type: DataType, length: number, words: Int32Array, validity: Uint8Array | null): Vector {
  const layout = layoutOf(type);
  if (layout === 'int32' || layout === 'int64' || layout === 'int128') return vector(type, length, words, validity);
  const values = allocate(layout, length);
  if (layout === 'bit') words.forEach((word, row) => word === 1 && setBit(values as Uint8Array, row));
  else values.set(layout === 'float32' || layout === 'float64' ? new Float64Array(words.buffer) : words);
  return vector(type, length, values, validity);
}

const lookupLoop = memoized((types, mode) => [mode, ...types.map(layoutOf)].join(), compileLookup);

function compileLookup(types: readonly DataType[], mode: 'insert' | 'find'): Lookup {
  const program = new Program();
  program.line('const slots = table.slots.words, mask = slots.length - 1, keys = table.words;');
  program.block('for (let row = start; row < end; row++)', () => {
    const words = emitKeyWords(program, types, (column, bytes, start, end) => {
      return `${program.hoist('strings', `table.strings[${column}]`)}.${mode}(${bytes}, ${start}, ${end})`;
    });
    // A null has the words of a zero, so the two share a hash, and only the null bits tell them apart.
    const hash = emitHash(program, words.slice(0, words.length - nullWordCount(types)), 0x9e3779b1);
    const stored = (index: number): string => `keys[(Math.imul(id, ${words.length}) + ${index}) | 0]`;
    const difference = ['0', ...words.map((word, index) => `(${stored(index)} ^ ${word})`)].join(' | ');
    program.line(`let slot = (${hash} << 1) & mask, id;`);
    program.block('for (; ; slot = (slot + 2) & mask)', () => {
      program.line('id = (slots[slot | 1] - 1) | 0;');
      program.line(`if (id < 0 || (slots[slot] === ${hash} && (${difference}) === 0)) break;`);
    });
    if (mode === 'insert') {
      program.block('if (id < 0)', () => {
        program.line(`id = table.size++; slots[slot] = ${hash}; slots[slot + 1] = id + 1;`);
        words.forEach((word, index) => program.line(`${stored(index)} = ${word};`));
      });
    }
    program.line('ids[row] = id;');
  });
  return program.compile(`${mode}Keys`, 'table, { columns }, ids, start, end');
}
