// Puts the WebAssembly kernels in front of a column's general decoder.
import { type BatchMemory, FRESH_MEMORY } from '../../src/compute/batch-memory.js';
import type { Vector } from '../../src/compute/batch.js';
import { encodeText, firstInvalidText } from '../../src/compute/bytes.js';
import type { Zone } from '../../src/compute/time/zone.js';
import type { Field } from '../../src/types/data-type.js';
import { type Fields, hasPlainSpelling, readPlainValues, readStrings } from '../files/plain-values.js';
import type { ColumnDecoder } from './decode-column.js';
import type { Dialect } from './dialect.js';
import type { ReadOptions } from './read-options.js';
import { type Chunk, scannerModule } from './scanner.js';

const MAX_NULL_BYTES = 16;

/** The kernels read numbers and times with their escapes still in, so no such mark may be a part of one, or padding. */
function suitsKernels({ quote, escape, nullValue }: Dialect): boolean {
  const marks = [quote, escape].map((mark) => String.fromCharCode(mark));
  return (
    encodeText(nullValue).length <= MAX_NULL_BYTES &&
    marks.every((mark) => mark > ' ' && !/[\d.:TZ-]/.test(mark) && !nullValue.includes(mark))
  );
}

/** For a column that is spelt as casts read it. */
export function withKernels(
  general: ColumnDecoder,
  { type, nullable }: Field,
  dialect: Dialect,
  options: ReadOptions,
  zone: Zone,
  output: BatchMemory = FRESH_MEMORY,
): ColumnDecoder {
  const isString = type.kind === 'string';
  if (!suitsKernels(dialect) || !(isString || hasPlainSpelling(type, zone))) return general;
  const nullText = encodeText(dialect.nullValue);
  const { quote, escape, trimsStart = false } = dialect;

  const fieldsOf = ({ bytes, ends, hasQuotes }: Chunk, rows: Int32Array, field: number): Fields => {
    const module = scannerModule.exports;
    const block = new Int32Array(bytes.buffer, module.ROWS.value, module.BLOCK_ROWS.value);
    new Uint8Array(bytes.buffer).set(nullText, module.NULL_TEXT.value);
    module.setDialect(quote, escape, nullText.length, trimsStart, options.ignoreTrailingWhiteSpace);
    const load = (first: number, count: number): void => {
      block.set(rows.subarray(first, first + count));
      module.loadFields(count, bytes.byteOffset, ends.byteOffset + 4 * field, isString, hasQuotes);
    };
    return { module, length: rows.length, load, output };
  };

  const stringsOf = (fields: Fields, { spare }: Chunk): Vector | undefined => {
    const { copyStrings } = scannerModule.exports;
    const column = readStrings(type, fields, spare, (count, size) => copyStrings(count, spare, size));
    return column && firstInvalidText(column) < 0 ? column : undefined;
  };

  return (chunk, rows, place, reject) => {
    const fields = fieldsOf(chunk, rows, place.field);
    const readOthers = (others: Int32Array): Vector =>
      general(
        chunk,
        others.map((row) => rows[row]),
        place,
        (index, fault) => reject(others[index], fault),
      );
    if (!isString) return readPlainValues(type, fields, readOthers, nullable);
    const column = stringsOf(fields, chunk);
    return column && (nullable || column.validity === null) ? column : general(chunk, rows, place, reject);
  };
}
