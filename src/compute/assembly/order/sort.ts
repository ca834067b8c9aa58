// A radix sort from the highest digit down. An entry is 64 bits: as much of a row's word as fits, above its number.
// So one comparison orders two rows, and keeps equal ones in their order.
import { readWords } from './words';

const ROW_BITS = 18;
const ROW_MASK = (1 << ROW_BITS) - 1;
const ENTRY: usize = 8;

/** Up to this many entries, inserting them one by one is faster than counting. */
const FEW: usize = 16 * ENTRY;

const MAX_DIGIT_BITS = 13;
const PLACES = memory.data(4 << MAX_DIGIT_BITS, 16);

let wordCount = 0;
let firstEntry: usize = 0;
let spare: usize = 0;
let nextTie: usize = 0;

/**
 * Leaves the row numbers in order at `entries`, and at `ties` the start and end of each run of rows that are equal in
 * all words. Gives how many numbers those are.
 */
export function sortRows(rows: i32, words: i32, entries: usize, room: usize, ties: usize): i32 {
  wordCount = words;
  firstEntry = entries;
  spare = room;
  nextTie = ties;
  for (let row = 0; row < rows; row++) store<i64>(entries + ENTRY * row, row);
  sortFrom(0, entries, entries + ENTRY * rows);
  for (let at = 0; at < rows; at++) store<i32>(entries + 4 * at, load<i32>(entries + ENTRY * at) & ROW_MASK);
  return <i32>(nextTie - ties) / 4;
}

/** For entries that are equal in the words before this one. */
function sortFrom(word: i32, start: usize, end: usize): void {
  if (word == wordCount) {
    store<i32>(nextTie, (start - firstEntry) / ENTRY);
    store<i32>(nextTie, (end - firstEntry) / ENTRY, 4);
    nextTie += 8;
    return;
  }
  const bytes = end - start;
  const words = spare;
  readWords(word, start, bytes, ROW_MASK, words);
  let least = load<i64>(words);
  let most = least;
  for (let at = words + ENTRY; at < words + bytes; at += ENTRY) {
    least = min(least, load<i64>(at));
    most = max(most, load<i64>(at));
  }
  if (least == most) {
    sortFrom(word + 1, start, end);
    return;
  }

  const bits = 64 - <i32>clz(most - least);
  const dropped = max(0, bits + ROW_BITS - 64);
  const packed = bytes <= FEW ? start : words;
  for (let at: usize = 0; at < bytes; at += ENTRY) {
    const high = ((load<i64>(words + at) - least) >>> dropped) << ROW_BITS;
    store<i64>(packed + at, high | (load<i32>(start + at) & ROW_MASK));
  }
  // Entries that agree may yet differ in the bits that were dropped.
  const next = dropped > 0 ? word : word + 1;
  if (bytes <= FEW) {
    finish(next, start, end);
    return;
  }

  const digitBits = min(bits, min(MAX_DIGIT_BITS, 32 - clz(<i32>(bytes / ENTRY))));
  const shift = ROW_BITS + bits - dropped - digitBits;
  distribute(packed, bytes, shift, 1 << digitBits, start);
  let settled = start;
  for (let at = start; at + FEW < end;) {
    const digit = load<u64>(at) >> shift;
    if (load<u64>(at + FEW) >> shift != digit) {
      at += ENTRY;
      continue;
    }
    finish(next, settled, at);
    for (settled = at + FEW; settled < end && load<u64>(settled) >> shift == digit;) settled += ENTRY;
    sortFrom(digitBits == bits ? word + 1 : word, at, settled);
    at = settled;
  }
  finish(next, settled, end);
}

/** A counting sort by the bits from `shift` up. */
function distribute(from: usize, bytes: usize, shift: u64, digits: i32, to: usize): void {
  memory.fill(PLACES, 0, 4 * digits);
  for (let at = from; at < from + bytes; at += ENTRY) {
    const place = PLACES + 4 * <usize>(load<u64>(at) >> shift);
    store<usize>(place, load<usize>(place) + ENTRY);
  }
  for (let place = PLACES; place < PLACES + 4 * digits; place += 4) {
    const size = load<usize>(place);
    store<usize>(place, to);
    to += size;
  }
  for (let at = from; at < from + bytes; at += ENTRY) {
    const entry = load<u64>(at);
    const place = PLACES + 4 * <usize>(entry >> shift);
    const target = load<usize>(place);
    store<usize>(place, target + ENTRY);
    store<u64>(target, entry);
  }
}

/** For entries that are near their places. Those that agree go on to the word `next`. */
function finish(next: i32, start: usize, end: usize): void {
  for (let at = start + ENTRY; at < end; at += ENTRY) {
    const entry = load<u64>(at);
    let to = at;
    for (; to > start && load<u64>(to - ENTRY) > entry; to -= ENTRY) store<u64>(to, load<u64>(to - ENTRY));
    store<u64>(to, entry);
  }
  for (let from = start, to = start; from < end; from = to) {
    const high = load<u64>(from) >> ROW_BITS;
    do to += ENTRY;
    while (to < end && load<u64>(to) >> ROW_BITS == high);
    if (to - from > ENTRY) sortFrom(next, from, to);
  }
}
