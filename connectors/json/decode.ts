// Decodes JSON a column at a time: the kernel finds where each key's values lie, and a loop for its type reads them.
// The values of a struct are objects in their turn, and are decoded in the same way.
import { layoutOf, nestedVector, type Vector } from '../../src/compute/batch.js';
import { validityWhere } from '../../src/compute/bitmap.js';
import { identityOf } from '../../src/compute/datum-order.js';
import { type Datum, datumAt } from '../../src/compute/datum.js';
import { formatDatum } from '../../src/compute/text/format.js';
import { LETTER_N, OPEN_ARRAY, OPEN_OBJECT } from '../../src/compute/text/json-text.js';
import type { Zone } from '../../src/compute/time/zone.js';
import { quoted } from '../../src/errors.js';
import {
  type ArrayType,
  type DataType,
  elementType,
  type Field,
  type MapType,
  type StructType,
} from '../../src/types/data-type.js';
import type { DecodedMessages, MessageDecoder, Messages } from '../messages.js';
import { withText } from './kernels.js';
import { Locator, type Reject } from './locate.js';
import { type Decoding, keyReader, notValid, scalarReader, type ValueReader } from './read-scalars.js';
import { forEachPart } from './tokens.js';

export const NO_VALUE = 'which is NOT NULL, there is no value';

export function jsonDecoder(fields: readonly Field[], wanted: readonly number[], zone: Zone): MessageDecoder {
  const read = fieldsReader(fields, wanted, { zone }, false);
  return (messages) => {
    const bad = new Map<number, DecodedMessages['bad'][number]>();
    const columns = read(messages, (index, reason, path) => {
      if (bad.has(index)) return;
      const column = path?.join('.');
      if (column === undefined) bad.set(index, { index, reason });
      else bad.set(index, { index, reason: `in the column ${quoted(column)}, ${reason}`, column });
    });
    return { columns, bad: [...bad.values()].sort((a, b) => a.index - b.index) };
  };
}

/** With `nonFinite`, bare NaN and Infinity are numbers. */
export function fieldsReader(
  fields: readonly Field[],
  wanted: readonly number[],
  decoding: Decoding,
  nonFinite: boolean,
  parents: readonly string[] = [],
): (objects: Messages, reject: Reject) => Vector[] {
  const names = fields.map(({ name }) => name);
  const locator = new Locator(names, wanted, nonFinite);
  const readers = wanted.map((position) => valueReader(fields[position].type, decoding, [...parents, names[position]]));
  const read = (objects: Messages, reject: Reject): Vector[] =>
    locator.locate(objects, reject).map((values, index) => {
      const { name, nullable } = fields[wanted[index]];
      const path = [...parents, name];
      const rejectField: Reject = (row, reason, inner = path, at = Math.max(values.starts[row], objects.starts[row])) =>
        reject(row, reason, inner, at);
      for (let row = 0; !nullable && row < values.count; row++) {
        if (values.starts[row] < 0 && objects.starts[row] >= 0) rejectField(row, NO_VALUE);
      }
      return readers[index](values, rejectField);
    });
  return (objects, reject) => withText(objects, () => read(objects, reject));
}

function valueReader(type: DataType, decoding: Decoding, path: readonly string[]): ValueReader {
  if (layoutOf(type) === 'struct') return structReader(type as StructType, decoding, path);
  if (type.kind === 'map') return mapReader(type, decoding, path);
  return type.kind === 'array' ? arrayReader(type, decoding, path) : scalarReader(type, decoding);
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

function structReader(type: StructType, decoding: Decoding, path: readonly string[]): ValueReader {
  // The outermost object has been checked by the rule that holds for it.
  const read = fieldsReader(type.fields, [...type.fields.keys()], decoding, true, path);
  return (values, reject) => {
    const objects = opened(type, OPEN_OBJECT, values, reject);
    return nestedVector(type, values.count, validityOf(objects), null, read(objects, reject));
  };
}

/** Where the parts of arrays or objects lie, with the row that each is in. An object's parts are keys and values in turn. */
class Parts {
  readonly offsets: Int32Array;
  private readonly starts: number[] = [];
  private readonly ends: number[] = [];
  private readonly rows: number[] = [];

  constructor(
    private readonly wholes: Messages,
    private readonly perElement: number,
  ) {
    const { bytes, count, starts } = wholes;
    this.offsets = new Int32Array(count + 1);
    for (let row = 0; row < count; row++) {
      if (starts[row] >= 0) {
        forEachPart(bytes, starts[row], (start, end) => {
          this.starts.push(bytes[start] === LETTER_N ? -1 : start);
          this.ends.push(end);
          this.rows.push(row);
        });
      }
      this.offsets[row + 1] = this.rows.length / perElement;
    }
  }

  /** Reads the part at one position of every element. */
  read(position: number, reader: ValueReader, reject: Reject): Vector {
    const { wholes, perElement, rows } = this;
    const count = rows.length / perElement;
    const [starts, ends] = [new Int32Array(count), new Int32Array(count)];
    for (let element = 0; element < count; element++) {
      starts[element] = this.starts[element * perElement + position];
      ends[element] = this.ends[element * perElement + position];
    }
    const rejectRow: Reject = (element, reason, inner, at = starts[element]) =>
      reject(rows[element * perElement], reason, inner, at);
    return reader({ bytes: wholes.bytes, count, starts, ends }, rejectRow);
  }
}

function arrayReader(type: ArrayType, decoding: Decoding, path: readonly string[]): ValueReader {
  const readElements = valueReader(type.element, decoding, path);
  return (values, reject) => {
    const arrays = opened(type, OPEN_ARRAY, values, reject);
    const parts = new Parts(arrays, 1);
    return nestedVector(type, values.count, validityOf(arrays), parts.offsets, [parts.read(0, readElements, reject)]);
  };
}

function mapReader(type: MapType, decoding: Decoding, path: readonly string[]): ValueReader {
  const [readKeys, readValues] = [keyReader(type.key, decoding.zone), valueReader(type.value, decoding, path)];
  return (values, reject) => {
    const objects = opened(type, OPEN_OBJECT, values, reject);
    const parts = new Parts(objects, 2);
    const columns = [parts.read(0, readKeys, reject), parts.read(1, readValues, reject)];
    rejectRepeatedKeys(columns[0], parts.offsets, decoding.zone, reject);
    const entries = nestedVector(elementType(type), columns[0].length, null, null, columns);
    return nestedVector(type, values.count, validityOf(objects), parts.offsets, [entries]);
  };
}

function rejectRepeatedKeys(keys: Vector, offsets: Int32Array, zone: Zone, reject: Reject): void {
  for (let row = 0; row + 1 < offsets.length; row++) {
    const seen = new Set<Datum>();
    for (let at = offsets[row]; at < offsets[row + 1]; at++) {
      const key = datumAt(keys, at);
      if (seen.size === seen.add(identityOf(key)).size)
        reject(row, `the key ${quoted(formatDatum(key, keys.type, zone))} comes twice`);
    }
  }
}
