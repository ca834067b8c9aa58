// Single values: literals, statistics, nested values in loops, and the rows that users ask for.
import { type DataType, elementType, isCollection } from '../types/data-type.js';
import { allocate, layoutOf, nestedVector, strideOf, type Vector, vector } from './batch.js';
import { getBit, isValid, setBit, validityWhere } from './bitmap.js';
import { ByteBuffer, decodeText, encodeText, Span } from './bytes.js';
import { type Exact, readWords, writeWords } from './exact.js';

/** A value inside a loop. Dates are days and timestamps microseconds since 1970; decimals are unscaled. */
export type Scalar = boolean | Exact | Span | Datum[];

/** A value as plain data: as `Scalar`, but strings and bytes own their contents. An array or struct is a list of its parts, and a map of `[key, value]` pairs. */
export type Datum = null | boolean | Exact | string | Uint8Array | Datum[];

export function toScalar(datum: NonNullable<Datum>): Scalar {
  if (typeof datum === 'string') return new Span(encodeText(datum));

  return datum instanceof Uint8Array ? new Span(datum) : datum;
}

export function toDatum(scalar: Scalar, type: DataType): Datum {
  if (!(scalar instanceof Span)) return scalar;
  return type.kind === 'string' ? scalar.toString() : scalar.view().slice();
}

export function datumAt({ type, validity, values, offsets, children }: Vector, row: number): Datum {
  if (!isValid(validity, row)) return null;
  if (children && !offsets) return children.map((child) => datumAt(child, row));
  if (children && offsets) {
    const elements: Datum[] = [];
    for (let at = offsets[row]; at < offsets[row + 1]; at++) elements.push(datumAt(children[0], at));
    return elements;
  }
  if (offsets) {
    const [bytes, start, end] = [values as Uint8Array, offsets[row], offsets[row + 1]];
    return type.kind === 'string' ? decodeText(bytes, start, end) : bytes.slice(start, end);
  }
  const layout = layoutOf(type);
  if (layout === 'bit') return getBit(values, row) === 1;
  const stride = strideOf(layout);
  return stride === 1 ? values[row] : readWords(values as Int32Array, row * stride, stride);
}

export function vectorOf(type: DataType, data: readonly Datum[]): Vector {
  const layout = layoutOf(type);
  const validity = validityWhere(data.length, (row) => data[row] !== null);
  const lists = data as readonly (Datum[] | null)[];
  if (type.kind === 'struct') {
    const fields = type.fields.map((field, index) =>
      vectorOf(
        field.type,
        lists.map((parts) => parts && parts[index]),
      ),
    );
    return nestedVector(type, data.length, validity, null, fields);
  }
  if (isCollection(type)) {
    const offsets = new Int32Array(data.length + 1);
    const elements: Datum[] = [];
    lists.forEach((parts, row) => {
      if (parts) for (const part of parts) elements.push(part);
      offsets[row + 1] = elements.length;
    });
    return nestedVector(type, data.length, validity, offsets, [vectorOf(elementType(type), elements)]);
  }
  if (layout === 'bytes') {
    const bytes = new ByteBuffer();
    const offsets = new Int32Array(data.length + 1);
    data.forEach((datum, row) => {
      if (typeof datum === 'string') bytes.appendText(datum);
      else if (datum !== null) bytes.append(datum as Uint8Array);
      offsets[row + 1] = bytes.end;
    });
    return vector(type, data.length, bytes.view(), validity, offsets);
  }
  const values = allocate(layout, data.length);
  const stride = strideOf(layout);
  data.forEach((datum, row) => {
    if (datum === null || datum === false) return;
    if (datum === true) setBit(values as Uint8Array, row);
    else if (stride === 1) values[row] = datum as number;
    else writeWords(values as Int32Array, row * stride, stride, datum as Exact);
  });
  return vector(type, data.length, values, validity);
}
