// Decodes JSON a column at a time: the kernel finds where each key's values lie, and a loop for its type reads them.
// The values of a struct are objects in their turn, and are decoded in the same way.
import { layoutOf, nestedVector, type Vector } from '../../src/compute/batch.js';
import { validityWhere } from '../../src/compute/bitmap.js';
import type { Zone } from '../../src/compute/time/zone.js';
import { quoted } from '../../src/errors.js';
import type { ArrayType, DataType, Field, StructType } from '../../src/types/data-type.js';
import type { DecodedMessages, MessageDecoder, Messages } from '../messages.js';
import { Locator, type Reject } from './locate.js';
import { notValid, scalarReader, type ValueReader } from './read-scalars.js';
import { forEachPart, LETTER_N, OPEN_ARRAY, OPEN_OBJECT } from './tokens.js';

export function jsonDecoder(fields: readonly Field[], wanted: readonly number[], zone: Zone): MessageDecoder {
  const read = fieldsReader(fields, wanted, zone);
  return (messages) => {
    const bad = new Map<number, DecodedMessages['bad'][number]>();
    const columns = read(messages, (index, reason, path) => {
      if (!bad.has(index)) bad.set(index, path ? { index, reason, column: path.join('.') } : { index, reason });
    });
    return { columns, bad: [...bad.values()].sort((a, b) => a.index - b.index) };
  };
}

function fieldsReader(
  fields: readonly Field[],
  wanted: readonly number[],
  zone: Zone,
  parents: readonly string[] = [],
): (objects: Messages, reject: Reject) => Vector[] {
  const names = fields.map(({ name }) => name);
  const locator = new Locator(names, wanted);
  const readers = wanted.map((position) => valueReader(fields[position].type, zone, [...parents, names[position]]));
  return (objects, reject) =>
    locator.locate(objects, reject).map((values, index) => {
      const { name, nullable } = fields[wanted[index]];
      const path = [...parents, name];
      const rejectField: Reject = (row, reason, inner) =>
        inner ? reject(row, reason, inner) : reject(row, `in the column ${quoted(path.join('.'))}, ${reason}`, path);
      for (let row = 0; !nullable && row < values.count; row++) {
        if (values.starts[row] < 0 && objects.starts[row] >= 0)
          rejectField(row, 'which is NOT NULL, there is no value');
      }
      return readers[index](values, rejectField);
    });
}

function valueReader(type: DataType, zone: Zone, path: readonly string[]): ValueReader {
  if (layoutOf(type) === 'struct') return structReader(type as StructType, zone, path);
  return type.kind === 'array' ? arrayReader(type, zone, path) : scalarReader(type, zone);
}

/** The values that start with `opening`. Any other is rejected, and left out. */
function opened(type: DataType, opening: number, values: Messages, reject: Reject): Messages {
  const starts = values.starts.map((start, row) => {
    if (start < 0 || values.bytes[start] === opening) return start;
    reject(row, notValid(type, values.bytes, start, values.ends[row]));
    return -1;
  });
  return { ...values, starts };
}

function validityOf({ count, starts }: Messages): Uint8Array | null {
  return validityWhere(count, (row) => starts[row] >= 0);
}

function structReader(type: StructType, zone: Zone, path: readonly string[]): ValueReader {
  const read = fieldsReader(type.fields, [...type.fields.keys()], zone, path);
  return (values, reject) => {
    const objects = opened(type, OPEN_OBJECT, values, reject);
    return nestedVector(type, values.count, validityOf(objects), null, read(objects, reject));
  };
}

function arrayReader(type: ArrayType, zone: Zone, path: readonly string[]): ValueReader {
  const read = valueReader(type.element, zone, path);
  return (values, reject) => {
    const arrays = opened(type, OPEN_ARRAY, values, reject);
    const { bytes, count } = arrays;
    const offsets = new Int32Array(count + 1);
    const [starts, ends, rows]: number[][] = [[], [], []];
    for (let row = 0; row < count; row++) {
      if (arrays.starts[row] >= 0) {
        forEachPart(bytes, arrays.starts[row], (start, end) => {
          starts.push(bytes[start] === LETTER_N ? -1 : start);
          ends.push(end);
          rows.push(row);
        });
      }
      offsets[row + 1] = rows.length;
    }
    const elements = { bytes, count: rows.length, starts: Int32Array.from(starts), ends: Int32Array.from(ends) };
    const child = read(elements, (element, reason, inner) => reject(rows[element], reason, inner));
    return nestedVector(type, count, validityOf(arrays), offsets, [child]);
  };
}
