// Casts of arrays, maps and structs: part by part, or to text.
import { type ArrayType, type DataType, type MapType, STRING, type StructType } from '../../types/data-type.js';
import { ByteBuffer } from '../bytes.js';
import type { Datum } from '../datum.js';
import type { Conversion } from './flat.js';

export type PartCast = (datum: Datum) => Datum;

type Nested = ArrayType | MapType | StructType;

/** A map's are those of each entry. */
function partTypes(type: Nested): DataType[] {
  if (type.kind === 'struct') return type.fields.map((field) => field.type);
  return type.kind === 'array' ? [type.element] : [type.key, type.value];
}

export function nestedConversion(
  from: Nested,
  to: DataType,
  castOf: (from: DataType, to: DataType) => PartCast | undefined,
): Conversion | undefined {
  const sources = partTypes(from);
  const targets = to.kind === 'string' ? sources.map(() => STRING) : to.kind === from.kind ? partTypes(to) : undefined;
  if (targets?.length !== sources.length) return undefined;
  const casts = sources.map((source, index) => castOf(source, targets[index]));
  if (!casts.every((cast) => cast !== undefined)) return undefined;
  const castParts = (parts: Datum[]): Datum[] => parts.map((part, index) => casts[index % casts.length](part));
  if (to.kind === 'string') return asText(from, castParts as (parts: Datum[]) => (string | null)[]);
  if (from.kind !== 'map') return castParts;
  return (entries: Datum[][]) => {
    const cast = entries.map(castParts);
    return cast.some(([key]) => key === null) ? undefined : cast;
  };
}

function asText({ kind }: Nested, textsOf: (parts: Datum[]) => (string | null)[]): Conversion {
  const out = new ByteBuffer();
  const joined = (parts: Datum[], separator: string): string =>
    textsOf(parts)
      .map((text) => text ?? 'null')
      .join(separator);
  return (parts: Datum[]) => {
    const inner =
      kind === 'map' ? parts.map((entry) => joined(entry as Datum[], ' -> ')).join(', ') : joined(parts, ', ');
    return out.clear().appendText(kind === 'array' ? `[${inner}]` : `{${inner}}`);
  };
}
