// Decodes dictionary indices and looks them up. This is AssemblyScript, which the build compiles to WebAssembly: in
// JavaScript, the bounds checks of these loops cost more than their work. The caller lays out the memory.

const PACKED: i32 = -1;

/**
 * Decodes `count` indices of Parquet's hybrid encoding to `out`. Gives the greatest, or -1 if the input ends early.
 *
 * `cursor` holds three words: the place in the input in bits, the values left in the current run, and the value that
 * this run repeats or else `PACKED`. Eight bytes past the input must be readable.
 */
export function unpack(input: usize, length: i32, cursor: usize, width: i32, out: usize, count: i32): i32 {
  const mask = ((<u64>1) << width) - 1;
  let bit = load<i32>(cursor);
  let left = load<i32>(cursor, 4);
  let repeated = load<i32>(cursor, 8);
  let greatest: u32 = 0;
  while (count > 0) {
    if (left == 0) {
      let header: u32 = 0;
      for (let shift = 0, more = true; more; shift += 7, bit += 8) {
        if (bit >= 8 * length) return -1;
        const byte = <u32>load<u8>(input + (bit >> 3));
        header |= (byte & 0x7f) << shift;
        more = byte >= 0x80;
      }
      left = header & 1 ? 8 * <i32>min<u32>(header >> 1, 0x7ffffff) : <i32>(header >> 1);
      repeated = header & 1 ? PACKED : <i32>(load<u64>(input + (bit >> 3)) & mask & 0x7fffffff);
      if (!(header & 1)) bit += (width + 7) & ~7;
    }
    const taken = min(left, count);
    const end = out + 4 * taken;
    if (bit + (repeated == PACKED ? taken * width : 0) > 8 * length) return -1;
    if (repeated == PACKED) {
      for (; out < end; out += 4, bit += width) {
        const index = <u32>((load<u64>(input + (bit >> 3)) >> (bit & 7)) & mask);
        store<u32>(out, index);
        greatest = max(greatest, index);
      }
    } else {
      if (taken > 0) greatest = max(greatest, <u32>repeated);
      for (; out < end; out += 4) store<i32>(out, repeated);
    }
    left -= taken;
    count -= taken;
  }
  store<i32>(cursor, bit);
  store<i32>(cursor, left, 4);
  store<i32>(cursor, repeated, 8);
  return <i32>min<u32>(greatest, 0x7fffffff);
}

/** Replaces `count` indices by the dictionary's values of four or eight bytes, working backwards to do so in place. */
export function lookUp(dictionary: usize, size: i32, indices: usize, count: i32): void {
  if (size == 4) {
    for (let at = indices, end = at + 4 * count; at < end; at += 4)
      store<u32>(at, load<u32>(dictionary + 4 * load<u32>(at)));
  } else {
    for (let row = count - 1; row >= 0; row--) {
      store<u64>(indices + 8 * row, load<u64>(dictionary + 8 * load<u32>(indices + 4 * row)));
    }
  }
}
