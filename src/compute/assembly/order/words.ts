// A word is a signed 64-bit integer that sorts as a key does, or as a part of one.

/** Where the words of a key come from. */
@unmanaged
class Source {
  values: usize;
  /** In bytes, or 0 for a bitmap. */
  stride: usize;
  /** Of the 64 that are loaded for a value. */
  spareBits: i64;
  isFloating: bool;
  flip: i64;
  validity: usize;
}

const MAX_SOURCES = 64;
const SOURCES = memory.data(MAX_SOURCES * <i32>offsetof<Source>(), 8);

function sourceAt(index: i32): Source {
  return changetype<Source>(SOURCES + index * offsetof<Source>());
}

/** With no bitmap, all bits are set. */
export function describeBits(index: i32, bitmap: usize, isReversed: bool, validity: usize): void {
  const source = sourceAt(index);
  source.values = bitmap;
  source.stride = 0;
  source.flip = isReversed ? -1 : 0;
  source.validity = validity;
}

/** A number of 16 bytes makes two words, of which the low one has no sign. */
export function describeNumbers(
  index: i32,
  values: usize,
  isReversed: bool,
  validity: usize,
  stride: usize,
  isFloating: bool,
  isUnsigned: bool,
): void {
  describeBits(index, values, isReversed, validity);
  const source = sourceAt(index);
  source.stride = stride;
  source.spareBits = 64 - 8 * min(<i32>stride, 8);
  source.isFloating = isFloating;
  if (isUnsigned) source.flip ^= i64.MIN_VALUE;
}

function bitAt(bitmap: usize, row: i32): i64 {
  return (load<u8>(bitmap + (row >> 3)) >> ((<u8>row) & 7)) & 1;
}

/** An entry has 8 bytes, with its row in the bits of `rowMask`. All nulls get the same word. */
export function readWords(index: i32, entries: usize, bytes: usize, rowMask: i32, words: usize): void {
  const source = sourceAt(index);
  const values = source.values;
  const stride = source.stride;
  const spareBits = source.spareBits;
  const flip = source.flip;
  const validity = source.validity;
  if (stride == 0) {
    for (let at: usize = 0; at < bytes; at += 8)
      store<i64>(words + at, (values == 0 ? 1 : bitAt(values, load<i32>(entries + at) & rowMask)) ^ flip);
  } else if (source.isFloating) {
    const infinity = stride == 8 ? reinterpret<i64>(Infinity) : <i64>reinterpret<i32>(<f32>Infinity);
    for (let at: usize = 0; at < bytes; at += 8) {
      const bits = load<i64>(values + stride * (load<i32>(entries + at) & rowMask)) << spareBits;
      const size = (bits & i64.MAX_VALUE) >> spareBits;
      const sign = bits >> 63;
      // The two zeros are equal, and so are all NaNs, which come last.
      store<i64>(words + at, (size > infinity ? infinity + 1 : (size ^ sign) - sign) ^ flip);
    }
  } else {
    for (let at: usize = 0; at < bytes; at += 8) {
      const bits = load<i64>(values + stride * (load<i32>(entries + at) & rowMask)) << spareBits;
      store<i64>(words + at, (bits >> spareBits) ^ flip);
    }
  }
  if (validity == 0) return;
  for (let at: usize = 0; at < bytes; at += 8)
    store<i64>(words + at, load<i64>(words + at) & -bitAt(validity, load<i32>(entries + at) & rowMask));
}
