// Decompresses Snappy. Columns of numbers compress to short literals and copies in no order that a processor can
// predict, and finding each one has to wait for the one before. So a strip of input is first decoded with SIMD as if an
// element started at every byte. The main loop then only follows the steps, and treats literals and copies alike.
import { copyForwards, copyMatch } from './shared/copy';

const LITERAL: u32 = 0;
const NEAR_COPY: u32 = 1;
const FAR_COPY: u32 = 3;
const LONGEST_IN_TAG: usize = 60;

const STRIP_BYTES: usize = 1024;
/** The longest element that the main loop takes. */
const SHORT: i8 = 32;

// By place in the strip: how far on the next element is, or 0 to leave the main loop; the length; and a copy's distance.
const STEPS = memory.data(<i32>STRIP_BYTES + 64, 16);
const LENGTHS = memory.data(<i32>STRIP_BYTES, 16);
const DISTANCES = memory.data(2 * <i32>STRIP_BYTES, 16);

function decodeStrip(strip: usize, size: usize): void {
  const one = i8x16.splat(1);
  const three = i8x16.splat(3);
  const seven = i8x16.splat(7);
  const sixBits = i8x16.splat(63);
  const zero = i8x16.splat(0);
  const short = i8x16.splat(SHORT);
  for (let place: usize = 0; place < size; place += 16) {
    const tags = v128.load(strip + place);
    const kinds = v128.and(tags, three);
    const isLiteral = i8x16.eq(kinds, zero);
    const isNear = i8x16.eq(kinds, one);
    const upper = v128.and(i16x8.shr_u(tags, 2), sixBits);
    const lengths = i8x16.add(v128.bitselect(i8x16.add(v128.and(upper, seven), three), upper, isNear), one);
    const low = v128.andnot(v128.load(strip + place, 1), isLiteral);
    const nearHigh = v128.and(i16x8.shr_u(tags, 5), seven);
    const high = v128.andnot(v128.bitselect(nearHigh, v128.load(strip + place, 2), isNear), isLiteral);
    const reaches = i8x16.eq(i8x16.max_u(low, lengths), low);
    const overlaps = v128.andnot(i8x16.eq(high, zero), v128.or(reaches, isLiteral));
    const isHard = v128.or(overlaps, v128.or(i8x16.gt_s(lengths, short), i8x16.eq(kinds, three)));
    const steps = i8x16.add(v128.or(v128.and(lengths, isLiteral), kinds), one);
    v128.store(place, v128.andnot(steps, isHard), STEPS);
    v128.store(place, lengths, LENGTHS);
    v128.store(2 * place, i8x16.shuffle(low, high, 0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23), DISTANCES);
    v128.store(
      2 * place,
      i8x16.shuffle(low, high, 8, 24, 9, 25, 10, 26, 11, 27, 12, 28, 13, 29, 14, 30, 15, 31),
      DISTANCES + 16,
    );
  }
  for (let place = size; place <= size + SHORT; place += 16) v128.store(place, zero, STEPS);
}

/**
 * Whether the elements from `at` to `end` are sound, and fill the output exactly. The output must start past 64 KiB and
 * have 16 KiB to spare. The input must come after that, and have 128 bytes to spare.
 */
export function decompress(at: usize, end: usize, start: usize, limit: usize): bool {
  let out = start;
  let strip: usize = 0;
  let stripEnd: usize = 0;
  while (at < end && out < limit) {
    let tag = <u32>load<u8>(at);
    if (at >= stripEnd && ((tag & 3) != LITERAL || tag >> 2 < <u32>SHORT)) {
      strip = at;
      stripEnd = min(end, at + STRIP_BYTES);
      decodeStrip(strip, stripEnd - strip);
    }
    if (at < stripEnd) {
      let place = at - strip;
      const literals = strip + 1;
      for (let step: usize = load<u8>(place, STEPS); step != 0; step = load<u8>(place, STEPS)) {
        const distance: usize = load<u16>(2 * place, DISTANCES);
        const from = select<usize>(out - distance, literals + place, distance);
        if (from < start) return false;
        v128.store(out, v128.load(from));
        v128.store(out, v128.load(from, 16), 16);
        out += load<u8>(place, LENGTHS);
        place += step;
      }
      at = strip + place;
      if (at >= stripEnd || out >= limit) continue;
      tag = load<u8>(at);
    }

    const kind = tag & 3;
    let length: usize = kind == NEAR_COPY ? ((tag >> 2) & 7) + 4 : (tag >> 2) + 1;
    const next = load<u32>(++at);
    if (kind == LITERAL) {
      if (length > LONGEST_IN_TAG) {
        const bytes = <u32>(length - LONGEST_IN_TAG);
        length = min<u32>(next & (u32.MAX_VALUE >> (<u32>(32 - 8 * bytes))), i32.MAX_VALUE) + 1;
        at += bytes;
      }
      if (at > end || length > end - at || length > limit - out) return false;
      copyForwards(out, at, length);
      at += length;
    } else {
      const distance: usize =
        kind == NEAR_COPY ? (next & 0xff) | ((tag >> 5) << 8) : kind == FAR_COPY ? next : next & 0xffff;
      at += kind == FAR_COPY ? 4 : kind;
      if (distance == 0 || distance > out - start) return false;
      copyMatch(out, distance, length);
    }
    out += length;
  }
  return at == end && out == limit;
}
