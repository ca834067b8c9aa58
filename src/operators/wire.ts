// The form in which batches cross between threads. Coded strings stay coded, and a dictionary is not sent again while
// its column goes on using it.
import { type Batch, type Vector, vector } from '../compute/batch.js';
import { codedVector, codingOf } from '../compute/coded.js';
import { slice } from '../compute/concat.js';
import { INT } from '../types/data-type.js';

/** By column, for those that are sent as their codes. */
export type Dictionaries = readonly (Vector | 'same' | undefined)[];

export interface Packed {
  readonly batch: Batch;
  readonly dictionaries: Dictionaries;
}

/** For one channel. It takes batches that own their buffers, since `postMessage` copies all that lies behind a view. */
export function packer(): (batch: Batch) => Packed {
  const sent: (Vector | undefined)[] = [];
  return ({ length, columns }) => {
    const codings = columns.map(codingOf);
    const dictionaries = codings.map((coding, index) => {
      const [dictionary, last] = [coding?.dictionary, sent[index]];
      sent[index] = dictionary;
      return dictionary && (dictionary === last ? 'same' : slice(dictionary, 0, dictionary.length));
    });
    const packed = columns.map((column, index) => {
      const codes = codings[index]?.codes;
      return codes ? vector(INT, length, codes, column.validity) : column;
    });
    return { batch: { length, columns: packed }, dictionaries };
  };
}

/** For one channel. It must see all its batches, in order. */
export function unpacker(): (packed: Packed) => Batch {
  const received: (Vector | undefined)[] = [];
  return ({ batch: { length, columns }, dictionaries }) => ({
    length,
    columns: columns.map((column, index) => {
      const given = dictionaries[index];
      const dictionary = given === 'same' ? received[index] : (received[index] = given);
      return dictionary ? codedVector(dictionary, column.values as Int32Array, column.validity) : column;
    }),
  });
}
