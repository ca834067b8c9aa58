// Puts the WebAssembly kernels in front of a column's general reader.
import { type BatchMemory, FRESH_MEMORY } from '../../src/compute/batch-memory.js';
import type { Vector } from '../../src/compute/batch.js';
import type { DataType } from '../../src/types/data-type.js';
import { type Fields, readPlainValues, readStrings } from '../files/plain-values.js';
import type { Messages } from '../messages.js';
import { jsonModule, type LoadedText, PADDING, withText } from './kernels.js';
import type { ValueReader } from './read-scalars.js';

function fieldsOf({ count: length, starts, ends }: Messages, { shift }: LoadedText, output: BatchMemory): Fields {
  const module = jsonModule.exports;
  const words = new Int32Array(module.memory.buffer);
  const [startsAt, endsAt] = [module.STARTS.value / 4, module.ENDS.value / 4];
  const load = (first: number, count: number): void => {
    words.set(starts.subarray(first, first + count), startsAt);
    words.set(ends.subarray(first, first + count), endsAt);
    module.unquote(count, shift);
  };
  return { module, length, load, output };
}

/** For a type that `hasPlainSpelling`. */
export function withValueKernel(general: ValueReader, type: DataType, output: BatchMemory = FRESH_MEMORY): ValueReader {
  return (values, reject) => {
    const readOthers = (rows: Int32Array): Vector => {
      const [starts, ends] = [values.starts, values.ends].map((all) => rows.map((row) => all[row]));
      return general({ bytes: values.bytes, count: rows.length, starts, ends }, (index, reason) =>
        reject(rows[index], reason),
      );
    };
    return withText(values, (text) => readPlainValues(type, fieldsOf(values, text, output), readOthers));
  };
}

export function withStringKernel(
  general: ValueReader,
  type: DataType,
  output: BatchMemory = FRESH_MEMORY,
): ValueReader {
  return (values, reject) =>
    withText(values, (text) => {
      const { copyStrings } = jsonModule.exports;
      jsonModule.memory(text.free + text.length + PADDING);
      return readStrings(type, fieldsOf(values, text, output), text.free, (count, size) =>
        copyStrings(count, text.free, size),
      );
    }) ?? general(values, reject);
}
