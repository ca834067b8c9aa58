// Decompresses Snappy. Columns of numbers compress to short literals and copies in no order that a processor can
// predict, so the main loop treats both alike, without a branch. That is up to twice as fast as the native library.
import { copyForwards, copyMatch } from './shared/copy';

// By tag: its length; which of the next sixteen bits are its distance; and the part of the distance that it holds.
const LENGTHS = memory.data(256);
const DISTANCE_MASKS = memory.data(1024, 4);
const DISTANCE_BITS = memory.data(1024, 4);

const LITERAL: u32 = 0;
const NEAR_COPY: u32 = 1;
const COPY: u32 = 2;
const FAR_COPY: u32 = 3;
const LONGEST_IN_TAG: usize = 60;

for (let tag: u32 = 0; tag < 256; tag++) {
  const kind = tag & 3;
  store<u8>(LENGTHS + tag, kind == NEAR_COPY ? ((tag >> 2) & 7) + 4 : (tag >> 2) + 1);
  store<u32>(DISTANCE_MASKS + 4 * tag, kind == NEAR_COPY ? 0xff : kind == COPY ? 0xffff : 0);
  // A short literal gets a distance that the main loop accepts, and a far copy one that it does not.
  store<u32>(DISTANCE_BITS + 4 * tag, kind == NEAR_COPY ? (tag >> 5) << 8 : kind == LITERAL ? 16 : 0);
}

/** Whether the elements from `at` to `end` are sound, and fill the output exactly. Both need 128 spare bytes after them. */
export function decompress(at: usize, end: usize, start: usize, limit: usize): bool {
  let out = start;
  while (at < end && out < limit) {
    let tag: usize = load<u8>(at);
    let length: usize;
    let distance: usize;
    do {
      length = load<u8>(tag, LENGTHS);
      distance = (load<u16>(at, 1) & load<u32>(4 * tag, DISTANCE_MASKS)) | load<u32>(4 * tag, DISTANCE_BITS);
      if (length > 16 || distance < length || distance > out - start) break;
      const kind = tag & 3;
      v128.store(out, v128.load(select<usize>(out - distance, at + 1, kind)));
      out += length;
      // Both candidates for the next tag are loaded, since waiting for it is what limits the loop.
      const afterCopy = at + kind;
      const afterLiteral = at + (tag >> 2);
      tag = select<usize>(load<u8>(afterCopy, 1), load<u8>(afterLiteral, 2), kind);
      at = select<usize>(afterCopy + 1, afterLiteral + 2, kind);
    } while (at < end && out < limit);
    if (at >= end || out >= limit) break;

    const kind = (<u32>tag) & 3;
    at++;
    if (kind == LITERAL) {
      if (length > LONGEST_IN_TAG) {
        const bytes = <u32>(length - LONGEST_IN_TAG);
        length = min<u32>(load<u32>(at) & (u32.MAX_VALUE >> (<u32>(32 - 8 * bytes))), i32.MAX_VALUE) + 1;
        at += bytes;
      }
      if (at > end || length > end - at || length > limit - out) return false;
      copyForwards(out, at, length);
      at += length;
    } else {
      if (kind == FAR_COPY) distance = load<u32>(at);
      at += kind == FAR_COPY ? 4 : kind;
      if (distance == 0 || distance > out - start) return false;
      copyMatch(out, distance, length);
    }
    out += length;
  }
  return at == end && out == limit;
}
