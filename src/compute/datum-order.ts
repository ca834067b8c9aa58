// Order and identity of plain data, as Spark has them: nulls first, NaN last, and 0.0 equal to -0.0.

import { type DataType, elementType, isNested } from '../types/data-type.js';
import { ByteBuffer, Span } from './bytes.js';
import type { Datum } from './datum.js';

export type DatumOrder = (a: Datum, b: Datum) => number;

/** Negative, zero or positive, for two values of an orderable type. */
export function datumOrder(type: DataType): DatumOrder {
  const order = orderOfValues(type) as DatumOrder;
  return (a, b) => (a === null || b === null ? Number(b === null) - Number(a === null) : order(a, b));
}

function orderOfValues(type: DataType): (a: never, b: never) => number {
  if (type.kind === 'string') return compareText;
  if (type.kind === 'binary') return (a: Uint8Array, b: Uint8Array) => Buffer.compare(a, b);
  if (!isNested(type)) return (a: number, b: number) => (a < b ? -1 : a > b ? 1 : Number(a !== a) - Number(b !== b));
  const orders =
    type.kind === 'struct' ? type.fields.map((field) => datumOrder(field.type)) : [datumOrder(elementType(type))];
  return (a: Datum[], b: Datum[]) => {
    for (let at = 0; at < a.length && at < b.length; at++) {
      const order = orders[at % orders.length](a[at], b[at]);
      if (order !== 0) return order;
    }
    return a.length - b.length;
  };
}

/** By code point, as UTF-8 bytes order. JavaScript's `<` puts an emoji before the characters from U+E000. */
export function compareText(a: string, b: string): number {
  let at = 0;
  while (at < a.length && a.charCodeAt(at) === b.charCodeAt(at)) at++;
  return (a.codePointAt(at) ?? -1) - (b.codePointAt(at) ?? -1);
}

/** A text that two values of one type share only if they are equal. */
export function keyText(datum: Datum): string {
  if (Array.isArray(datum)) return `[${datum.map(keyText).join()}]`;
  if (datum instanceof Uint8Array) return `{"bytes":"${Buffer.from(datum).toString('hex')}"}`;
  if (typeof datum === 'bigint') return `{"exact":"${datum}"}`;
  return typeof datum === 'number' && !Number.isFinite(datum) ? `{"float":"${datum}"}` : JSON.stringify(datum);
}

/** Stands for a value in a `Set` or `Map`, which treat NaN and -0.0 as Spark does. */
export function identityOf(datum: Datum): Datum {
  return typeof datum === 'object' && datum !== null ? keyText(datum) : datum;
}

const packed = new ByteBuffer();

/** The bytes of `keyText`, valid until the next call. */
export function packKey(datum: Datum): Span {
  return packed.clear().appendText(keyText(datum));
}

export function unpackKey(text: string): Datum {
  return JSON.parse(text, (_, part: unknown) => {
    if (typeof part !== 'object' || part === null || Array.isArray(part)) return part;
    const [[tag, value]] = Object.entries(part as Record<string, string>);
    return tag === 'bytes'
      ? Uint8Array.from(Buffer.from(value, 'hex'))
      : tag === 'exact'
        ? BigInt(value)
        : Number(value);
  }) as Datum;
}
