// Arrow's numbers of fixed width, in Sluice's widths and units.
import { allocate, layoutOf, strideOf, type Values } from '../../src/compute/batch.js';
import { isValid } from '../../src/compute/bitmap.js';
import { type DataType, sqlName } from '../../src/types/data-type.js';
import { NANOSECONDS_REMEDY } from '../columnar/nanoseconds.js';
import type { NumberStorage } from './schema.js';

/** A sound value that its type in Sluice cannot hold. */
export class UnfitValue extends Error {}

type Integers = Int8Array | Uint8Array | Int16Array | Uint16Array | Int32Array | Uint32Array;

const WORD = 2 ** 32;

/** A width of more than four bytes gives 32-bit words. */
function integersOf({ buffer }: Uint8Array, { kind, width }: NumberStorage): Integers {
  const [signed, unsigned] =
    width === 1 ? [Int8Array, Uint8Array] : width === 2 ? [Int16Array, Uint16Array] : [Int32Array, Uint32Array];
  return new (kind === 'signed' ? signed : unsigned)(buffer as ArrayBuffer);
}

/** For offsets and codes, which are safe integers unless they are damaged. */
export function positionsOf(bytes: Uint8Array, storage: NumberStorage): Integers | Float64Array {
  const words = integersOf(bytes, storage);
  if (storage.width < 8) return words;
  const positions = new Float64Array(words.length / 2);
  for (let row = 0; row < positions.length; row++) positions[row] = words[2 * row + 1] * WORD + (words[2 * row] >>> 0);
  return positions;
}

export function numbersOf(
  bytes: Uint8Array,
  storage: NumberStorage,
  type: DataType,
  validity: Uint8Array | null,
): Values {
  const { kind, width } = storage;
  if (kind === 'float') {
    if (width === 2) return Float32Array.from(new Uint16Array(bytes.buffer), fromHalf);
    return width === 4 ? new Float32Array(bytes.buffer) : new Float64Array(bytes.buffer);
  }
  if (storage.factor ?? storage.divisor) return inOwnUnit(bytes, storage, type, validity);
  const [source, layout] = [integersOf(bytes, storage), layoutOf(type)];
  const [from, to] = [Math.ceil(width / 4), strideOf(layout)];
  if (kind === 'signed' && from === to) return source as Values;
  const values = allocate(layout, source.length / from);
  for (let at = 0, out = 0; at < source.length;) {
    for (let word = 0; word < from; word++) values[out++] = source[at++];
    for (let word = from; word < to; word++) values[out++] = source[at - 1] < 0 ? -1 : 0;
  }
  return values;
}

function fromHalf(bits: number): number {
  const [exponent, fraction] = [(bits >> 10) & 31, bits & 1023];
  const finite = exponent === 0 ? fraction * 2 ** -24 : (1024 + fraction) * 2 ** (exponent - 25);
  const size = exponent < 31 ? finite : fraction === 0 ? Infinity : NaN;
  return bits >> 15 ? -size : size;
}

function inOwnUnit(bytes: Uint8Array, storage: NumberStorage, type: DataType, validity: Uint8Array | null): Values {
  const [factor, divisor] = [BigInt(storage.factor ?? 1), BigInt(storage.divisor ?? 1)];
  const [values, bits] = [new BigInt64Array(bytes.buffer), type.kind === 'date' ? 32 : 64];
  for (let row = 0; row < values.length; row++) {
    const [stored, value] = [values[row], (values[row] * factor) / divisor];
    const rest = stored % divisor;
    // A time is truncated toward the past, and a duration toward zero, so that each keeps the digits that are shown.
    values[row] = rest < 0n && type.kind !== 'interval' ? value - 1n : value;
    if (((rest === 0n || storage.truncates) && BigInt.asIntN(bits, value) === value) || !isValid(validity, row))
      continue;
    throw new UnfitValue(
      storage.divisor === 1000
        ? `${stored} nanoseconds are not whole microseconds. ${NANOSECONDS_REMEDY}`
        : `the stored value ${stored} is not a valid ${sqlName(type)}. Leave the column out of the query.`,
    );
  }
  return bits === 32 ? Int32Array.from(values, Number) : new Int32Array(bytes.buffer);
}
