// Each takes the values of `count` rows, which `rows` lists.

export function gather32(values: usize, rows: usize, count: i32, out: usize): void {
  for (const end = rows + 4 * count; rows < end; rows += 4, out += 4)
    store<i32>(out, load<i32>(values + 4 * load<i32>(rows)));
}

export function gather64(values: usize, rows: usize, count: i32, out: usize): void {
  for (const end = rows + 4 * count; rows < end; rows += 4, out += 8)
    store<i64>(out, load<i64>(values + 8 * load<i32>(rows)));
}

export function gatherBits(bits: usize, rows: usize, count: i32, out: usize): void {
  for (let first = 0; first < count; first += 32, out += 4) {
    let word = 0;
    for (let bit = 0, end = min(32, count - first); bit < end; bit++, rows += 4) {
      const row = load<i32>(rows);
      word |= (((<i32>load<u8>(bits + (row >> 3))) >> (row & 7)) & 1) << bit;
    }
    store<i32>(out, word);
  }
}

/** Writes the offsets of the gathered strings, which are empty where a bit of `validity` is clear. Gives their bytes. */
export function sumLengths(starts: usize, rows: usize, count: i32, validity: usize, offsets: usize): f64 {
  let total: i64 = 0;
  store<i32>(offsets, 0);
  for (let at = 0; at < count; at++) {
    const start = starts + 4 * load<i32>(rows + 4 * at);
    const isValid = validity == 0 ? 1 : ((<i32>load<u8>(validity + (at >> 3))) >> (at & 7)) & 1;
    total += (load<i32>(start, 4) - load<i32>(start)) & -isValid;
    store<i32>(offsets + 4 * at, <i32>total, 4);
  }
  return <f64>total;
}

/** It may write 16 bytes past the last string. */
export function gatherTexts(text: usize, starts: usize, rows: usize, count: i32, offsets: usize, out: usize): void {
  for (const end = rows + 4 * count; rows < end; rows += 4, offsets += 4) {
    let from = text + load<i32>(starts + 4 * load<i32>(rows));
    let to = out + load<i32>(offsets);
    const stop = out + load<i32>(offsets, 4);
    do {
      v128.store(to, v128.load(from));
      from += 16;
    } while ((to += 16) < stop);
  }
}

export function gather128(values: usize, rows: usize, count: i32, out: usize): void {
  for (const end = rows + 4 * count; rows < end; rows += 4, out += 16)
    v128.store(out, v128.load(values + 16 * load<i32>(rows)));
}
