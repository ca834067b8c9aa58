// Sort keys as text that the engine orders as the keys should be. A first letter orders their kinds.
import { invalidArgument } from '../arguments.js';

/** Arrays are compared item by item. Nulls come first, and NaN after all other numbers. */
export type SortKey = null | undefined | boolean | number | bigint | string | Date | readonly SortKey[];

const bits = new DataView(new ArrayBuffer(8));

/** With its sign bit set, or if negative with all bits flipped, a double's bytes are in the order of its values. */
function ordered(value: number): string {
  if (Number.isNaN(value)) return 'g';
  bits.setFloat64(0, value + 0);
  const flips = value < 0 ? [-1, -1] : [1 << 31, 0];
  return flips.map((flip, half) => ((bits.getInt32(4 * half) ^ flip) >>> 0).toString(16).padStart(8, '0')).join('');
}

/** What the nearest double leaves out comes next, and so on. `1` ends it, between less and more. */
function orderedInteger(value: bigint): string {
  const near = Number(value);
  const rest = Number.isFinite(near) ? value - BigInt(near) : 0n;
  return ordered(near) + (rest === 0n ? '1' : (rest < 0n ? '0' : '2') + orderedInteger(rest));
}

export function sortText(key: unknown): string {
  if (key === null || key === undefined) return 'a';
  if (typeof key === 'boolean') return key ? 'b1' : 'b0';
  if (typeof key === 'number') return `c${ordered(key)}1`;
  if (typeof key === 'bigint') return `c${orderedInteger(key)}`;
  if (key instanceof Date) return `d${ordered(key.getTime())}`;
  // The end of a string must sort before anything in one.
  if (typeof key === 'string') return `e${key.replaceAll('\0', '\0\x01')}\0\0`;
  if (Array.isArray(key)) return `f${key.map(sortText).join('')}\0`;
  throw invalidArgument(
    'A sort key',
    'a number, a bigint, a string, a boolean, a Date, null, or an array of these',
    key,
  );
}
