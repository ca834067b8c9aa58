// Single values, for literals, statistics and the rows that users ask for. Not for the data path.
import { SluiceError } from '../errors.js';
import type { DataType } from '../types/data-type.js';
import { allocate, layoutOf, nestedVector, strideOf, type Vector, vector } from './batch.js';
import { getBit, isValid, setBit, validityWhere } from './bitmap.js';
import { ByteBuffer, decodeText, encodeText, Span } from './bytes.js';
import { type Exact, readWords, writeWords } from './exact.js';

/** A value inside a loop. Dates are days and timestamps microseconds since 1970; decimals are unscaled. */
export type Scalar = boolean | Exact | Span;

/** A value as plain data: as `Scalar`, but strings and bytes own their contents. An array or struct is a list of its parts. */
export type Datum = null | boolean | Exact | string | Uint8Array | Datum[];

export function toScalar(datum: NonNullable<Datum>): Scalar {
  if (typeof datum === 'string') return new Span(encodeText(datum));
  if (Array.isArray(datum)) throw new SluiceError('INTERNAL_ERROR', 'A nested value has reached a loop.');
  return datum instanceof Uint8Array ? new Span(datum) : datum;
}

export function toDatum(scalar: Scalar, type: DataType): Datum {
  if (!(scalar instanceof Span)) return scalar;
  return type.kind === 'string' ? scalar.toString() : scalar.view().slice();
}

export function datumAt({ type, validity, values, offsets, children }: Vector, row: number): Datum {
  if (!isValid(validity, row)) return null;
  if (children && !offsets) return children.map((child) => datumAt(child, row));
  if (children && offsets)
    return Array.from({ length: offsets[row + 1] - offsets[row] }, (_, index) =>
      datumAt(children[0], offsets[row] + index),
    );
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
  if (type.kind === 'array') {
    const offsets = new Int32Array(data.length + 1);
    lists.forEach((parts, row) => (offsets[row + 1] = offsets[row] + (parts?.length ?? 0)));
    return nestedVector(type, data.length, validity, offsets, [
      vectorOf(
        type.element,
        lists.flatMap((parts) => parts ?? []),
      ),
    ]);
  }
  if (layout === 'bytes') {
    const bytes = new ByteBuffer();
    const offsets = new Int32Array(data.length + 1);
    data.forEach((datum, row) => {
      if (datum !== null) bytes.append(typeof datum === 'string' ? encodeText(datum) : (datum as Uint8Array));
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
