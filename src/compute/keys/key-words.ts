// A key, reduced to 32-bit words so that equal keys have equal words. The generated loops see only columns of fixed
// width: a string or a nested value has been replaced by one word first, which is its number or its hash.

import { type DataType, INT, isNested, STRING } from '../../types/data-type.js';
import { type Batch, type Layout, layoutOf, strideOf, type Vector, vector } from '../batch.js';
import { isValid } from '../bitmap.js';
import { ByteBuffer } from '../bytes.js';
import { nullTest } from '../codegen/access.js';
import { memoized } from '../codegen/memoized.js';
import { Program } from '../codegen/program.js';
import { packKey } from '../datum-order.js';
import { datumAt } from '../datum.js';

export function wordCount(layout: Layout): number {
  return layout === 'float32' || layout === 'float64' ? 2 : strideOf(layout);
}

export function isText(type: DataType): boolean {
  return isNested(type) || layoutOf(type) === 'bytes';
}

/** The type of a key's column in the loops. */
export function fixedType(type: DataType): DataType {
  return isText(type) ? INT : type;
}

/** A nested value stands for itself as a string. */
export function asText(column: Vector): Vector {
  if (!isNested(column.type)) return column;
  const [text, offsets] = [new ByteBuffer(), new Int32Array(column.length + 1)];
  for (let row = 0; row < column.length; row++) {
    if (isValid(column.validity, row)) text.append(packKey(datumAt(column, row)).view());
    offsets[row + 1] = text.end;
  }
  return vector(STRING, column.length, text.view(), column.validity, offsets);
}

/** The words that hold a bit for each null column. */
export function nullWordCount(types: readonly DataType[]): number {
  return (types.length + 31) >> 5;
}

/** The names of a key's words. Those of a null's value are zero. */
export interface KeyWords {
  readonly values: readonly string[];
  readonly nulls: readonly string[];
}

/** Writes the code that reads the key at `row` of `columns`. */
export function emitKeyWords(program: Program, types: readonly DataType[], hasNulls: boolean): KeyWords {
  const nulls = Array.from({ length: hasNulls ? nullWordCount(types) : 0 }, () => program.variable('nulls', '0'));
  const values = types.flatMap((type, column) => {
    const [layout, source] = [layoutOf(type), `columns[${column}]`];
    const read = readWordsCode(program, layout, program.hoist('values', `${source}.values`));
    const words = Array.from({ length: wordCount(layout) }, (_, index) => program.variable('word', read(index)));
    if (hasNulls) {
      const flag = `${nulls[column >> 5]} |= ${1 << (column & 31)};`;
      program.line(`if (${nullTest(program, source, 'row')}) { ${flag} ${words.join(' = ')} = 0; }`);
    }
    return words;
  });
  return { values, nulls };
}

const doubleBits = new Float64Array(1);
const doubleWords = new Int32Array(doubleBits.buffer);

function readWordsCode(program: Program, layout: Layout, values: string): (index: number) => string {
  if (layout === 'bit') return () => `(${values}[row >> 3] >> (row & 7)) & 1`;
  if (layout !== 'float32' && layout !== 'float64')
    return (index) => `${values}[(row << ${Math.log2(strideOf(layout))}) | ${index}]`;
  // Adding zero makes -0.0 into 0.0, and all NaNs get the same bits.
  const value = program.variable('value', `${values}[row]`);
  program.line(`${program.bind(doubleBits)}[0] = ${value} + 0;`);
  return (index) => `${value} !== ${value} ? ${index * 0x7ff80000} : ${program.bind(doubleWords)}[${index}]`;
}

/** Hashes with different multipliers are independent of each other. A null shares the hash of a zero. */
export type Hasher = (keys: Batch, hashes: Int32Array, multiplier: number) => void;

export const hashLoop = memoized(
  (types, hasNulls) => [hasNulls, ...types.map(layoutOf)].join(),
  (types: readonly DataType[], hasNulls: boolean): Hasher => {
    const program = new Program();
    program.line('multiplier |= 0;');
    program.forEachRow(() => {
      const { values } = emitKeyWords(program, types, hasNulls);
      const hash = program.variable('hash', '0');
      for (const word of values) program.line(`${hash} = Math.imul(${hash} ^ (${hash} >>> 15) ^ ${word}, multiplier);`);
      program.line(`hashes[row] = ${hash} ^ (${hash} >>> 16);`);
    });
    return program.compile('hashKeys', '{ columns, length }, hashes, multiplier');
  },
);

export function hasNulls({ columns }: Batch): boolean {
  return columns.some(({ validity }) => validity !== null);
}
