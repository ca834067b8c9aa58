import type { DataType } from '../../types/data-type.js';
import { allocate, type Batch, layoutOf, type Vector, vector } from '../batch.js';
import { setBit, validityWhere } from '../bitmap.js';
import { Program } from '../codegen/program.js';
import { grown } from '../grow.js';
import { takeOrNull } from '../take.js';
import { Interner } from './interner.js';
import { emitHash, emitKeyWords, nullWordCount, wordCount } from './key-words.js';
import { Slots } from './slots.js';

type Lookup = (table: KeyTable, keys: Batch, ids: Int32Array) => void;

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
    this.insert = compileLookup(types, 'insert');
    this.find = compileLookup(types, 'find');
  }
}

/** Numbers distinct keys from 0, in order of arrival. Null is a key like any other. */
export class KeyTable {
  size = 0;
  // The generated loops use these three.
  readonly slots = new Slots();
  readonly strings: readonly Interner[];
  words: Int32Array = new Int32Array(0);
  private ids: Int32Array = new Int32Array(0);

  constructor(private readonly shape: KeyShape) {
    this.strings = shape.types.map(() => new Interner());
  }

  /** The id of each row's key, adding those that are new. The result is valid until the next call. */
  insert(keys: Batch): Int32Array {
    this.slots.reserve(this.size + keys.length);
    this.words = grown(this.words, (this.size + keys.length) * this.shape.width);
    return this.lookUp(this.shape.insert, keys);
  }

  /** As `insert`, but a new key gives -1. */
  find(keys: Batch): Int32Array {
    return this.lookUp(this.shape.find, keys);
  }

  /** The keys with ids from `start`, as columns. */
  keys(start: number, count: number): Vector[] {
    const { types, starts, width } = this.shape;
    const keys = this.words.subarray(start * width, (start + count) * width);
    return types.map((type, column) => {
      const nullWord = starts[types.length] + (column >> 5);
      const validity = validityWhere(count, (row) => ((keys[row * width + nullWord] >> column) & 1) === 0);
      const words = strided(keys, starts[column], starts[column + 1] - starts[column], width, count);
      if (layoutOf(type) !== 'bytes') return vectorOfWords(type, count, words, validity);
      const strings = takeOrNull(this.strings[column].toVector(type), words);
      return vector(type, count, strings.values, validity, strings.offsets);
    });
  }

  private lookUp(lookup: Lookup, keys: Batch): Int32Array {
    this.ids = grown(this.ids, keys.length);
    lookup(this, keys, this.ids);
    return this.ids.subarray(0, keys.length);
  }
}

function strided(source: Int32Array, first: number, width: number, stride: number, count: number): Int32Array {
  const target = new Int32Array(count * width);
  for (let word = 0; word < width; word++) {
    for (let row = 0; row < count; row++) target[row * width + word] = source[row * stride + first + word];
  }
  return target;
}

function vectorOfWords(type: DataType, length: number, words: Int32Array, validity: Uint8Array | null): Vector {
  const layout = layoutOf(type);
  if (layout === 'int32' || layout === 'int64' || layout === 'int128') return vector(type, length, words, validity);
  const values = allocate(layout, length);
  if (layout === 'bit') words.forEach((word, row) => word === 1 && setBit(values as Uint8Array, row));
  else values.set(layout === 'float32' || layout === 'float64' ? new Float64Array(words.buffer) : words);
  return vector(type, length, values, validity);
}

function compileLookup(types: readonly DataType[], mode: 'insert' | 'find'): Lookup {
  const program = new Program();
  program.line('const slots = table.slots.words, mask = table.slots.mask, keys = table.words;');
  program.forEachRow(() => {
    const words = emitKeyWords(program, types, (column, bytes, start, end) => {
      return `${program.hoist('strings', `table.strings[${column}]`)}.${mode}(${bytes}, ${start}, ${end})`;
    });
    const hash = emitHash(program, words, 0x9e3779b1);
    const stored = (index: number): string => `keys[id * ${words.length} + ${index}]`;
    const matches = [`slots[slot] === ${hash}`, ...words.map((word, index) => `${stored(index)} === ${word}`)];
    program.line(`let slot = (${hash} << 1) & mask, id = slots[slot + 1] - 1;`);
    program.block(`while (id >= 0 && !(${matches.join(' && ')}))`, () => {
      program.line('slot = (slot + 2) & mask; id = slots[slot + 1] - 1;');
    });
    if (mode === 'insert') {
      program.block('if (id < 0)', () => {
        program.line(`id = table.size++; slots[slot] = ${hash}; slots[slot + 1] = id + 1;`);
        words.forEach((word, index) => program.line(`${stored(index)} = ${word};`));
      });
    }
    program.line('ids[row] = id;');
  });
  return program.compile(`${mode}Keys`, 'table, { columns, length }, ids');
}
