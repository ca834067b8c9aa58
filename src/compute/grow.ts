/** From this length an array grows fourfold. Its untouched pages cost nothing, and fresh ones that a copy fills do. */
const LARGE = 1 << 18;

/** The array if it has `length` elements, or else a copy at least twice as long whose new elements are `fill`. */
export function grown<T extends Uint8Array | Int32Array | Float64Array>(array: T, length: number, fill: number = 0): T {
  if (array.length >= length) return array;
  const isZero = Object.is(fill, 0);
  const ample = Math.min((isZero && array.length >= LARGE ? 4 : 2) * array.length, 2 ** 31 - 1);
  const larger = new (array.constructor as new (length: number) => T)(Math.max(length, ample));
  larger.set(array);
  if (!isZero) larger.fill(fill, array.length);
  return larger;
}
