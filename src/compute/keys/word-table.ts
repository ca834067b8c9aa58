// A hash table of keys whose columns all have a fixed width.

import { type DataType, isFloating } from '../../types/data-type.js';
import { allocate, type Batch, layoutOf, type Vector, vector } from '../batch.js';
import { setBit, validityWhere } from '../bitmap.js';
import { memoized } from '../codegen/memoized.js';
import { Program } from '../codegen/program.js';
import { grown } from '../grow.js';
import { keysHashedWhole } from '../whole/hashes.js';
import { emitKeyWords, hashLoop, hasNulls, nullWordCount, wordCount } from './key-words.js';
import { fetchWords, Slots, STRIP_ROWS } from './slots.js';

type Lookup = (table: WordTable, keys: Batch, hashes: Int32Array, ids: Int32Array, start: number, end: number) => void;

const MULTIPLIER = 0x9e3779b1;
let hashes: Int32Array = new Int32Array(0);

export class WordTable {
  // The generated loops use these three. The last has a bit for each null column, and is used only once there is one.
  readonly slots = new Slots();
  words: Int32Array = new Int32Array(0);
  nulls: Int32Array = new Int32Array(0);
  private holdsNulls = false;
  private readonly width: number;

  constructor(private readonly types: readonly DataType[]) {
    this.width = types.reduce((total, type) => total + wordCount(layoutOf(type)), 0);
  }

  get size(): number {
    return this.slots.size;
  }

  get bytes(): number {
    return this.slots.bytes + 4 * this.size * (this.width + (this.holdsNulls ? nullWordCount(this.types) : 0));
  }

  /** Writes each row's id to `ids`. A new key is added if `adds`, and else gives -1. */
  lookUp(keys: Batch, ids: Int32Array, adds: boolean): void {
    const { types, slots } = this;
    this.holdsNulls ||= hasNulls(keys);
    hashes = grown(hashes, keys.length);
    if (!keysHashedWhole(keys, hashes, MULTIPLIER)) hashLoop(types, this.holdsNulls)(keys, hashes, MULTIPLIER);
    const lookUp = lookupLoop(types, this.holdsNulls, adds);
    for (let start = 0; start < keys.length; start += STRIP_ROWS) {
      const end = Math.min(start + STRIP_ROWS, keys.length);
      this.reserve(adds ? end - start : 0);
      if (slots.isLarge) fetchWords(this.words, this.width, slots.fetch(hashes, start, end));
      lookUp(this, keys, hashes, ids, start, end);
    }
  }

  reserve(extra: number): void {
    this.slots.reserve(extra);
    this.words = grown(this.words, (this.size + extra) * this.width);
    if (this.holdsNulls) this.nulls = grown(this.nulls, (this.size + extra) * nullWordCount(this.types));
  }

  clear(): void {
    this.slots.clear();
  }

  keys(ids: Int32Array): Vector[] {
    const { types, width, nulls } = this;
    const nullWidth = nullWordCount(types);
    let first = 0;
    return types.map((type, column) => {
      const count = wordCount(layoutOf(type));
      const words = allocate('int32', count * ids.length) as Int32Array;
      for (let word = 0; word < count; word++) gatherStrided(this.words, first++, width, ids, words, word, count);
      const isPresent = (row: number): boolean => ((nulls[ids[row] * nullWidth + (column >> 5)] >> column) & 1) === 0;
      return vectorOfWords(type, ids.length, words, this.holdsNulls ? validityWhere(ids.length, isPresent) : null);
    });
  }
}

function gatherStrided(
  source: Int32Array,
  from: number,
  fromStep: number,
  ids: Int32Array,
  target: Int32Array,
  to: number,
  toStep: number,
): void {
  for (let row = 0; row < ids.length; row++, to += toStep) target[to] = source[Math.imul(ids[row], fromStep) + from];
}

function vectorOfWords(type: DataType, length: number, words: Int32Array, validity: Uint8Array | null): Vector {
  const layout = layoutOf(type);
  if (layout === 'int32' || layout === 'int64' || layout === 'int128') return vector(type, length, words, validity);
  const values = allocate(layout, length);
  if (layout === 'bit') words.forEach((word, row) => word === 1 && setBit(values as Uint8Array, row));
  else values.set(isFloating(type) ? new Float64Array(words.buffer, words.byteOffset, length) : words);
  return vector(type, length, values, validity);
}

const lookupLoop = memoized(
  (types, withNulls, adds) => [withNulls, adds, ...types.map(layoutOf)].join(),
  compileLookup,
);

function compileLookup(types: readonly DataType[], withNulls: boolean, adds: boolean): Lookup {
  const program = new Program();
  const [slots, hashOf] = ['words', 'hashes'].map((name) => program.hoist(name, `table.slots.${name}`));
  const [keys, nullBits] = ['words', 'nulls'].map((name) => program.hoist(name, `table.${name}`));
  const size = program.carry('size', `${program.hoist('known', 'table.size')} | 0`);
  program.line(`const mask = (${slots}.length - 1) | 0;`);
  program.block('for (let row = start | 0; row < end; row++)', () => {
    const { values, nulls } = emitKeyWords(program, types, withNulls);
    const placesIn = (array: string, words: readonly string[]): string[][] =>
      words.map((word, index) => [`${array}[(Math.imul(id, ${words.length}) + ${index}) | 0]`, word]);
    const pairs = [...placesIn(keys, values), ...placesIn(nullBits, nulls)];
    const difference = ['0', ...pairs.map(([stored, word]) => `(${stored} ^ ${word})`)].join(' | ');
    program.line('const hash = hashes[row]; let slot = hash & mask, id;');
    program.block('for (; ; slot = (slot + 1) & mask)', () => {
      program.line(`const held = ${slots}[slot]; id = ((held & mask) - 1) | 0;`);
      program.line(`if (id < 0 || (((held ^ hash) & ~mask) === 0 && (${difference}) === 0)) break;`);
    });
    if (adds) {
      program.block('if (id < 0)', () => {
        program.line(
          `id = ${size}; ${size} = (id + 1) | 0; ${slots}[slot] = (hash & ~mask) | ${size}; ${hashOf}[id] = hash;`,
        );
        for (const [stored, word] of pairs) program.line(`${stored} = ${word};`);
      });
    }
    program.line('ids[row] = id;');
  });
  program.line(`return ${size};`);
  program.returns('void (table.slots.size = fromLoop)');
  return program.compile(adds ? 'insertKeys' : 'findKeys', 'table, { columns }, hashes, ids, start, end');
}
