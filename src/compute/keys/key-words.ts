// A key of any types, reduced to 32-bit words so that equal keys have equal words.
import type { DataType } from '../../types/data-type.js';
import { type Layout, layoutOf, strideOf } from '../batch.js';
import { nullTest } from '../codegen/access.js';
import type { Program } from '../codegen/program.js';
import { packKey } from '../datum-order.js';
import { datumAt } from '../datum.js';

/** Code for the one word that stands for the string in `bytes` from `start` to `end`. */
export type StringWord = (column: number, bytes: string, start: string, end: string) => string;

export function wordCount(layout: Layout): number {
  return layout === 'float32' || layout === 'float64' ? 2 : strideOf(layout);
}

/** The words that hold a bit for each null column. They follow the words of the values. */
export function nullWordCount(types: readonly DataType[]): number {
  return (types.length + 31) >> 5;
}

/** Writes the code that reads the key at `row` of `columns`, and gives the names of its words. */
export function emitKeyWords(program: Program, types: readonly DataType[], stringWord: StringWord): string[] {
  const nullWords = Array.from({ length: nullWordCount(types) }, () => program.variable('nulls', '0'));
  const valueWords = types.flatMap((type, column) => {
    const layout = layoutOf(type);
    const words = Array.from({ length: wordCount(layout) }, () => program.variable('word', '0'));
    const source = `columns[${column}]`;
    program.line(`if (${nullTest(program, source, 'row')}) ${nullWords[column >> 5]} |= ${1 << (column & 31)};`);
    program.block('else', () => {
      const read = readWordsCode(program, layout, source, stringWord.bind(undefined, column));
      words.forEach((word, index) => program.line(`${word} = ${read(index)};`));
    });
    return words;
  });
  return [...valueWords, ...nullWords];
}

const doubleBits = new Float64Array(1);
const doubleWords = new Int32Array(doubleBits.buffer);

function readWordsCode(
  program: Program,
  layout: Layout,
  source: string,
  stringWord: (bytes: string, start: string, end: string) => string,
): (index: number) => string {
  const values = program.hoist('values', `${source}.values`);
  switch (layout) {
    case 'bit':
      return () => `(${values}[row >> 3] >> (row & 7)) & 1`;
    case 'bytes': {
      const offsets = program.hoist('offsets', `${source}.offsets`);
      return () => stringWord(values, `${offsets}[row]`, `${offsets}[row + 1]`);
    }
    case 'float32':
    case 'float64': {
      // Adding zero makes -0.0 into 0.0, and all NaNs get the same bits.
      const value = program.variable('value', `${values}[row]`);
      program.line(`${program.bind(doubleBits)}[0] = ${value} + 0;`);
      return (index) => `${value} !== ${value} ? ${index * 0x7ff80000} : ${program.bind(doubleWords)}[${index}]`;
    }
    case 'list':
    case 'struct': {
      const packed = program.variable(
        'packed',
        `${program.bind(packKey)}(${program.bind(datumAt)}(${program.hoist('vector', source)}, row))`,
      );
      return () => stringWord(`${packed}.bytes`, '0', `${packed}.end`);
    }
    default:
      return (index) => `${values}[(row << ${Math.log2(strideOf(layout))}) | ${index}]`;
  }
}

/** Writes the code that hashes words. Hashes with different multipliers are independent of each other. */
export function emitHash(program: Program, words: readonly string[], multiplier: number): string {
  const hash = program.variable('hash', '0');
  for (const word of words)
    program.line(`${hash} = Math.imul(${hash} ^ (${hash} >>> 15) ^ ${word}, ${multiplier | 0});`);
  program.line(`${hash} ^= ${hash} >>> 16;`);
  return hash;
}
