// ZSTD's coded streams are read from their end to their start. A place in one is the address of a bit.

/** What a step gives for an address or a place when its input is not sound. */
export const FAILED: usize = 0;

export function highestBit(value: u32): u32 {
  return 31 - clz(value);
}

/** At least 57 bits, from this place up. */
export function bitsAt(place: usize): u64 {
  return load<u64>(place >> 3) >> (place & 7);
}

export function lowBits(place: usize, count: u32): u32 {
  return (<u32>bitsAt(place)) & ((1 << count) - 1);
}

/** A stream's last byte marks where its bits end, with a one. */
export function streamEnd(at: usize, end: usize): usize {
  const last = load<u8>(end - 1);
  return end <= at || last == 0 ? FAILED : 8 * (end - 1) + highestBit(last);
}
