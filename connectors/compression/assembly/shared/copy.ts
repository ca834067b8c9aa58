// The two kinds of copy that decompression is made of. Both work in whole vectors, and so may read and write up to
// sixteen bytes too many.

/** For each period below sixteen, the lanes that repeat so many bytes through a vector. */
const PATTERNS = memory.data(256, 16);
for (let at = 16; at < 256; at++) store<u8>(PATTERNS + at, (at & 15) % (at >> 4));

export function copyForwards(to: usize, from: usize, length: usize): void {
  for (let done: usize = 0; done < length; done += 16) v128.store(to + done, v128.load(from + done));
}

/** Repeats earlier output, which may overlap what is being written. `distance` is at least 1. */
export function copyMatch(to: usize, distance: usize, length: usize): void {
  if (distance >= 16) return copyForwards(to, to - distance, length);
  const lanes = PATTERNS + 16 * distance;
  const pattern = i8x16.swizzle(v128.load(to - distance), v128.load(lanes));
  // As many whole periods as fit before the last lane.
  const step: usize = 15 - load<u8>(lanes, 15);
  for (let done: usize = 0; done < length; done += step) v128.store(to + done, pattern);
}
