/** The array if it has `length` elements, or else a copy at least twice as long whose new elements are `fill`. */
export function grown<T extends Uint8Array | Int32Array | Float64Array>(array: T, length: number, fill: number = 0): T {
  if (array.length >= length) return array;
  const larger = new (array.constructor as new (length: number) => T)(Math.max(length, 2 * array.length));
  larger.set(array);
  if (!Object.is(fill, 0)) larger.fill(fill, array.length);
  return larger;
}
