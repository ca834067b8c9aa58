// The same hashes as the loops of `keys/key-words.ts` and `text-words.ts` give, which take the other batches.

function mixed(hashes: v128, words: v128, multipliers: v128): v128 {
  return i32x4.mul(v128.xor(v128.xor(hashes, i32x4.shr_u(hashes, 15)), words), multipliers);
}

/** For values of one or two words. */
export function mixWords(values: usize, count: i32, hashes: usize, multiplier: i32, stride: i32): void {
  const multipliers = i32x4.splat(multiplier);
  for (const end = hashes + 4 * count; hashes < end; hashes += 16, values += 16 * stride) {
    const a = v128.load(values);
    const b = v128.load(values, 16);
    const low = mixed(v128.load(hashes), stride == 1 ? a : i32x4.shuffle(a, b, 0, 2, 4, 6), multipliers);
    v128.store(hashes, stride == 1 ? low : mixed(low, i32x4.shuffle(a, b, 1, 3, 5, 7), multipliers));
  }
}

export function finishHashes(hashes: usize, count: i32): void {
  for (const end = hashes + 4 * count; hashes < end; hashes += 16)
    v128.store(hashes, v128.xor(v128.load(hashes), i32x4.shr_u(v128.load(hashes), 16)));
}

/** Turns each into a number below `partitions`, by its high bits. */
export function scaleHashes(hashes: usize, count: i32, partitions: i32): void {
  for (const end = hashes + 4 * count; hashes < end; hashes += 16)
    v128.store(hashes, i32x4.shr_u(i32x4.mul(i32x4.shr_u(v128.load(hashes), 16), i32x4.splat(partitions)), 16));
}

function mixedText(hash: u32, word: u32): u32 {
  return (hash ^ (hash >>> 15) ^ word) * 0x9e3779b1;
}

export function hashTexts(text: usize, offsets: usize, count: i32, hashes: usize): void {
  for (const stop = hashes + 4 * count; hashes < stop; hashes += 4, offsets += 4) {
    let at = text + load<u32>(offsets);
    const end = text + load<u32>(offsets, 4);
    let hash = <u32>(end - at) * 0x85ebca6b;
    let last: u32 = 0;
    if (end - at < 4) {
      for (; at < end; at++) last = (last << 8) | load<u8>(at);
    } else {
      for (; at < end - 4; at += 4) hash = mixedText(hash, load<u32>(at));
      last = load<u32>(end - 4);
    }
    hash = mixedText(mixedText(hash, last), 0);
    store<u32>(hashes, hash ^ (hash >>> 16));
  }
}

/** A counting sort of the rows. `ends` has a zero for each bucket, and is left with where each one ends. */
export function bucketRows(buckets: usize, count: i32, ends: usize, bucketCount: i32, rows: usize): void {
  if (bucketCount == 2) return splitInTwo(buckets, count, ends, rows);
  for (let row = 0; row < count; row++) {
    const size = ends + 4 * load<i32>(buckets + 4 * row);
    store<i32>(size, load<i32>(size) + 1);
  }
  for (let bucket = 0, start = 0; bucket < bucketCount; bucket++) {
    const size = load<i32>(ends + 4 * bucket);
    store<i32>(ends + 4 * bucket, start);
    start += size;
  }
  for (let row = 0; row < count; row++) {
    const next = ends + 4 * load<i32>(buckets + 4 * row);
    const at = load<i32>(next);
    store<i32>(rows + 4 * at, row);
    store<i32>(next, at + 1);
  }
}

/** Two counters in registers are several times faster than two in memory, each of which waits for its last store. */
function splitInTwo(buckets: usize, count: i32, ends: usize, rows: usize): void {
  let second = count;
  for (let row = 0; row < count; row++) second -= load<i32>(buckets + 4 * row);
  store<i32>(ends, second);
  store<i32>(ends, count, 4);
  for (let row = 0, first = 0; row < count; row++) {
    const bucket = load<i32>(buckets + 4 * row);
    store<i32>(rows + 4 * select(second, first, bucket), row);
    first += 1 - bucket;
    second += bucket;
  }
}
