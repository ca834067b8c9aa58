// Encodes the values of a page. This is AssemblyScript, which the build compiles to WebAssembly. All of it works on
// values in the PLAIN encoding, where a string follows its length. The caller lays out the memory, with 16 bytes to
// spare after each part, since these loops read and write whole words. As a type argument, `u8` stands for strings.

const BOOLEAN = 0;
const INT32 = 1;
const INT64 = 2;
const FLOAT = 4;
const DOUBLE = 5;
const BYTE_ARRAY = 6;

const GOLDEN: u64 = ((<u64>0x9e3779b9) << 32) | 0x7f4a7c15;
/** Shorter runs of one code stay packed. */
const MIN_RUN_BYTES: usize = 64;

function isSet(bitmap: usize, row: i32): i32 {
  return (load<u8>(bitmap + (row >> 3)) >> (<u8>(row & 7))) & 1;
}

function closeUp<T>(values: usize, length: i32, validity: usize): usize {
  let to = values;
  for (let row = 0; row < length; row += 8) {
    const from = values + row * sizeof<T>();
    const count = min(8, length - row);
    let bits = <u32>load<u8>(validity + (row >> 3));
    if (bits == 0xff && count == 8) {
      for (let at: usize = 0; at < 8 * sizeof<T>(); at += 16) v128.store(to + at, v128.load(from + at));
      to += 8 * sizeof<T>();
      continue;
    }
    for (let next = 0; next < count; next++, bits >>= 1) {
      store<T>(to, load<T>(from + next * sizeof<T>()));
      to += (bits & 1) * sizeof<T>();
    }
  }
  return to;
}

/** Drops the nulls from values of four or eight bytes, in place. Gives the new end. */
export function dropNulls(size: i32, values: usize, length: i32, validity: usize): usize {
  return size == 4 ? closeUp<u32>(values, length, validity) : closeUp<u64>(values, length, validity);
}

/** Writes the strings that are not null. `bytes` may overlap `to`, if it stays 16 ahead. Gives the end. */
export function prefixLengths(to: usize, bytes: usize, offsets: usize, length: i32, validity: usize): usize {
  for (let row = 0; row < length; row++, offsets += 4) {
    if (validity && !isSet(validity, row)) continue;
    const from = bytes + load<u32>(offsets);
    const size = load<u32>(offsets, 4) - load<u32>(offsets);
    store<u32>(to, size);
    v128.store(to, v128.load(from), 4);
    for (let at: usize = 16; at < size; at += 16) v128.store(to + at, v128.load(from + at), 4);
    to += 4 + size;
  }
  return to;
}

function sizeAt<T>(value: usize): usize {
  return sizeof<T>() == 1 ? 4 + load<u32>(value) : sizeof<T>();
}

/** Up to eight bytes, where `left` is at least one. */
function wordAt(at: usize, left: usize): u64 {
  return load<u64>(at) << (64 - 8 * <u64>min<usize>(left, 8));
}

function hashString(value: usize): u64 {
  let hash: u64 = 0;
  for (const end = value + sizeAt<u8>(value); value < end; value += 8)
    hash = (rotl<u64>(hash, 29) ^ rotl<u64>(wordAt(value, end - value), 32)) * GOLDEN;
  return (hash ^ (hash >> 32)) * GOLDEN;
}

function slotOf<T>(value: usize, bits: u32): u32 {
  if (sizeof<T>() == 1) return <u32>(hashString(value) >> (64 - bits));
  const word = <u64>load<T>(value);
  return <u32>(((word ^ (word >> 32)) * GOLDEN) >> (64 - bits));
}

function isSameString(a: usize, b: usize): bool {
  const size = sizeAt<u8>(a);
  for (let at: usize = 0; at < size; at += 8) if (wordAt(a + at, size - at) != wordAt(b + at, size - at)) return false;
  return true;
}

// The dictionary's parts lie at fixed places, which `page-values.ts` knows too. A slot holds a code plus one, or zero.
const SLOTS: usize = 0;
const STARTS: usize = 512 << 10;
const ENTRIES: usize = 768 << 10;
const ENTRIES_END: usize = ENTRIES + (1 << 20);

let entryCount: u32 = 0;
let entriesEnd: usize = 0;

/** Fills a table that the entries leave at least three quarters empty. Gives the bits of its size. */
function indexEntries<T>(): u32 {
  const bits = min<u32>(max<u32>(12, 35 - clz<u32>(entryCount)), 18);
  memory.fill(SLOTS, 0, 2 << bits);
  for (let code: u32 = 0, entry = ENTRIES; code < entryCount; code++, entry += sizeAt<T>(entry)) {
    let slot = slotOf<T>(entry, bits);
    while (load<u16>(2 * slot, SLOTS)) slot = (slot + 1) & ((1 << bits) - 1);
    store<u16>(2 * slot, code + 1, SLOTS);
    if (sizeof<T>() == 1) store<u32>(4 * code, entry, STARTS);
  }
  return bits;
}

function isEntry<T>(value: usize, code: u32): bool {
  if (sizeof<T>() == 1) return isSameString(value, load<u32>(4 * code, STARTS));
  return load<T>(value) == load<T>(code * sizeof<T>(), ENTRIES);
}

function internAs<T>(value: usize, end: usize, codes: usize, most: u32): i32 {
  // Calls stay out of the inner loop, which would otherwise keep its variables in memory.
  while (value < end) {
    const bits = indexEntries<T>();
    const mask: u32 = (1 << bits) - 1;
    for (; value < end && entryCount <= mask >> 2; value += sizeAt<T>(value), codes += 2) {
      let slot = slotOf<T>(value, bits);
      let found = <u32>load<u16>(2 * slot, SLOTS);
      while (found && !isEntry<T>(value, found - 1)) found = load<u16>(2 * (slot = (slot + 1) & mask), SLOTS);
      if (!found) {
        const size = sizeAt<T>(value);
        if (entryCount >= most || size > ENTRIES_END - entriesEnd) return -1;
        for (let at: usize = 0; at < size; at += 8) store<u64>(entriesEnd + at, load<u64>(value + at));
        if (sizeof<T>() == 1) store<u32>(4 * entryCount, entriesEnd, STARTS);
        entriesEnd += size;
        store<u16>(2 * slot, (found = ++entryCount), SLOTS);
      }
      store<u16>(codes, found - 1);
    }
  }
  return entryCount;
}

/**
 * Writes a code of two bytes for each value, adding to a dictionary of `count` entries in `bytes` bytes. Gives its new
 * count, or -1 if that would be over `most`, which is below 65,536, or if it is out of room.
 */
export function intern(physical: i32, values: usize, end: usize, codes: usize, count: u32, bytes: u32, most: u32): i32 {
  entryCount = count;
  entriesEnd = ENTRIES + bytes;
  if (physical == BYTE_ARRAY) return internAs<u8>(values, end, codes, most);
  if (physical == INT32 || physical == FLOAT) return internAs<u32>(values, end, codes, most);
  return internAs<u64>(values, end, codes, most);
}

/** Where the dictionary ends after `intern`. */
export function internedEnd(): usize {
  return entriesEnd;
}

function putVarint(to: usize, value: u32): usize {
  for (; value >= 0x80; value >>= 7) store<u8>(to++, value | 0x80);
  store<u8>(to, value);
  return to + 1;
}

function packFour(codes: usize, width: u64): u64 {
  const low = load<u16>(codes) | ((<u64>load<u16>(codes, 2)) << width);
  const high = load<u16>(codes, 4) | ((<u64>load<u16>(codes, 6)) << width);
  return low | (high << (2 * width));
}

function putPacked(to: usize, codes: usize, end: usize, width: u32): usize {
  if (codes == end) return to;
  to = putVarint(to, 2 * <u32>((end - codes + 15) >> 4) + 1);
  for (; codes < end; codes += 16, to += width) {
    const high = packFour(codes + 8, width);
    store<u64>(to, packFour(codes, width) | ((high << (4 * width - 1)) << 1));
    store<u64>(to, high >> (64 - 4 * width), 8);
  }
  return to;
}

/** Writes codes in Parquet's hybrid of repeated and packed runs, looking at eight at a time. Gives the end. */
export function packCodes(to: usize, codes: usize, count: i32, width: u32): usize {
  const end = codes + 2 * count;
  v128.store(end, i16x8.splat(0));
  let unwritten = codes;
  while (codes < end) {
    const first = v128.load16_splat(codes);
    let runEnd = codes;
    while (runEnd + 16 <= end && !v128.any_true(v128.xor(first, v128.load(runEnd)))) runEnd += 16;
    if (runEnd - codes >= MIN_RUN_BYTES) {
      // The header is twice the count, as are the bytes.
      to = putVarint(putPacked(to, unwritten, codes, width), <u32>(runEnd - codes));
      store<u16>(to, load<u16>(codes));
      to += (width + 7) >> 3;
      unwritten = runEnd;
    }
    codes = max(runEnd, codes + 16);
  }
  return putPacked(to, unwritten, end, width);
}

/** A NaN counts as the greatest. */
function boundNumbers<T>(value: usize, end: usize, out: usize): void {
  let least = load<T>(value);
  let greatest = least;
  for (; value < end; value += sizeof<T>()) {
    const next = load<T>(value);
    if (next < least) {
      least = next;
      store<u32>(out, value);
    } else if (!(next <= greatest)) {
      greatest = next;
      store<u32>(out, value, 4);
      if (next != next) return;
    }
  }
}

function isLessString(a: usize, b: usize): bool {
  const shared: usize = 4 + min(load<u32>(a), load<u32>(b));
  for (let at: usize = 4; at < shared; at += 8) {
    const wordA = wordAt(a + at, shared - at);
    const wordB = wordAt(b + at, shared - at);
    if (wordA == wordB) continue;
    const shift = ctz(wordA ^ wordB) & 56;
    return <u8>(wordA >> shift) < <u8>(wordB >> shift);
  }
  return load<u32>(a) < load<u32>(b);
}

/** For signed numbers of 16 bytes, high byte first. */
function isLessDecimal(a: usize, b: usize): bool {
  if (load<u64>(a) != load<u64>(b)) return bswap(load<i64>(a)) < bswap(load<i64>(b));
  return bswap(load<u64>(a, 8)) < bswap(load<u64>(b, 8));
}

function isLess<T>(a: usize, b: usize): bool {
  return sizeof<T>() == 1 ? isLessString(a, b) : isLessDecimal(a, b);
}

function boundBytes<T>(value: usize, end: usize, out: usize): void {
  for (; value < end; value += sizeAt<T>(value)) {
    if (isLess<T>(value, load<u32>(out))) store<u32>(out, value);
    else if (isLess<T>(load<u32>(out, 4), value)) store<u32>(out, value, 4);
  }
}

/** Writes the addresses of the least and the greatest of one or more values. A boolean here is a byte. */
export function findBounds(physical: i32, values: usize, end: usize, out: usize): void {
  store<u32>(out, values);
  store<u32>(out, values, 4);
  if (physical == BOOLEAN) boundNumbers<u8>(values, end, out);
  else if (physical == INT32) boundNumbers<i32>(values, end, out);
  else if (physical == INT64) boundNumbers<i64>(values, end, out);
  else if (physical == FLOAT) boundNumbers<f32>(values, end, out);
  else if (physical == DOUBLE) boundNumbers<f64>(values, end, out);
  else if (physical == BYTE_ARRAY) boundBytes<u8>(values, end, out);
  else boundBytes<v128>(values, end, out);
}
