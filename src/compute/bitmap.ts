// Arrow bitmaps: row `i` is bit `i % 8` of byte `i / 8`. Bits past the last row are arbitrary.

export function bitmapBytes(length: number): number {
  return (length + 7) >> 3;
}

export function fullBitmap(length: number): Uint8Array {
  return new Uint8Array(bitmapBytes(length)).fill(0xff);
}

export function getBit(bitmap: ArrayLike<number>, index: number): number {
  return (bitmap[index >> 3] >> (index & 7)) & 1;
}

export function setBit(bitmap: Uint8Array, index: number): void {
  bitmap[index >> 3] |= 1 << (index & 7);
}

export function clearBit(bitmap: Uint8Array, index: number): void {
  bitmap[index >> 3] &= ~(1 << (index & 7));
}

export function isValid(validity: Uint8Array | null, index: number): boolean {
  return validity === null || getBit(validity, index) === 1;
}

/** The validity of a result that is null where either argument is. */
export function bothValid(a: Uint8Array | null, b: Uint8Array | null): Uint8Array | null {
  if (!a || !b) return a ?? b;
  const bits = new Uint8Array(Math.min(a.length, b.length));
  for (let at = 0; at < bits.length; at++) bits[at] = a[at] & b[at];
  return bits;
}

/** Sets `count` bits from `start`. */
export function setBits(bitmap: Uint8Array, start: number, count: number): void {
  const end = start + count;
  let index = start;
  for (; index < end && index & 7; index++) setBit(bitmap, index);
  const wholeBytes = (end - index) >> 3;
  bitmap.fill(0xff, index >> 3, (index >> 3) + wholeBytes);
  for (index += wholeBytes * 8; index < end; index++) setBit(bitmap, index);
}

/** Copies bits into a range of `target` that is still clear. */
export function copyBits(source: Uint8Array, from: number, target: Uint8Array, to: number, count: number): void {
  let done = 0;
  if (((from | to) & 7) === 0) {
    target.set(source.subarray(from >> 3, (from + count) >> 3), to >> 3);
    done = count & ~7;
  }
  for (; done + 8 <= count; done += 8) {
    const byte = ((source[(from + done) >> 3] | (source[(from + done + 7) >> 3] << 8)) >> (from & 7)) & 0xff;
    target[(to + done) >> 3] |= byte << (to & 7);
    target[(to + done + 7) >> 3] |= byte >> (8 - (to & 7));
  }
  for (; done < count; done++) target[(to + done) >> 3] |= getBit(source, from + done) << ((to + done) & 7);
}

/** The bitmap of `test(i)` for each row, or `null` if it holds for all. */
export function validityWhere(length: number, test: (row: number) => boolean): Uint8Array | null {
  let validity: Uint8Array | null = null;
  for (let row = 0; row < length; row++) if (!test(row)) clearBit((validity ??= fullBitmap(length)), row);
  return validity;
}

/** The number of set bits among the first `length`. */
export function countBits(bitmap: Uint8Array, length: number): number {
  let count = 0;
  for (let byte = 0; byte < length >> 3; byte++) {
    const pairs = bitmap[byte] - ((bitmap[byte] >> 1) & 0x55);
    const nibbles = (pairs & 0x33) + ((pairs >> 2) & 0x33);
    count += (nibbles & 0x0f) + (nibbles >> 4);
  }
  for (let index = length & ~7; index < length; index++) count += getBit(bitmap, index);
  return count;
}

/** A new bitmap of `count` bits from `start`. */
export function sliceBits(bitmap: Uint8Array, start: number, count: number): Uint8Array {
  const bits = new Uint8Array(bitmapBytes(count));
  copyBits(bitmap, start, bits, 0, count);
  return bits;
}

/** The rows whose bit is set. */
export function setRows(bitmap: Uint8Array, length: number): Int32Array {
  const rows = new Int32Array(countBits(bitmap, length));
  for (let row = 0, found = 0; row < length; row++) if (getBit(bitmap, row) === 1) rows[found++] = row;
  return rows;
}
