import type { ByteBuffer } from '../bytes.js';

/** Writes a 31-bit number, with zeros in front up to `width`. */
export function writeDigits(value: number, width: number, out: ByteBuffer): void {
  let count = 1;
  for (let limit = 10; value >= limit; limit *= 10) count++;
  count = Math.max(count, width);
  out.reserve(count);
  for (let at = out.end + count - 1, rest = value | 0; at >= out.end; at--, rest = (rest / 10) | 0) {
    out.bytes[at] = 0x30 + (rest % 10);
  }
  out.end += count;
}
