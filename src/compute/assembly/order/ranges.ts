// Finds the range of each row by binary searches among the ends of the ranges, a word at a time. Only the rows that are
// like two or more ends so far go on to the next word. An entry is a row, and then the first of those ends.
import { readWords } from './words';

/** So many searches take each step together, so that none has to wait for its last load. */
const STRIP_BYTES: usize = 8 * 256;

let endWords: usize = 0;
/** For each end, where the ends that are like it stop: before this word, and with it. */
let stops: usize = 0;
let nextStops: usize = 0;

/** The sources of the ends follow those of the rows. `room` has 16 bytes for each row, and 32 for each end. */
export function findRanges(rows: i32, ends: i32, words: i32, room: usize, ranges: usize): void {
  const rowWords = room + 8 * rows;
  const endEntries = rowWords + 8 * rows;
  stops = endEntries + 8 * ends;
  nextStops = stops + 4 * ends;
  endWords = nextStops + 4 * ends;
  for (let row = 0; row < rows; row++) store<i64>(room + 8 * row, row);
  for (let end = 0; end < ends; end++) {
    store<i64>(endEntries + 8 * end, end);
    store<i32>(stops + 4 * end, ends);
  }
  for (let word = 0, open: usize = 8 * rows, longest = ends; word < words && open > 0; word++) {
    readWords(word, room, open, -1, rowWords);
    readWords(words + word, endEntries, 8 * ends, -1, endWords);
    for (let at: usize = 0; at < open; at += STRIP_BYTES)
      search(room + at, min(STRIP_BYTES, open - at), rowWords + at, longest);
    longest = splitAlike(ends);
    open = settle(room, open, rowWords, ranges);
    memory.copy(stops, nextStops, 4 * ends);
  }
}

/** Moves each entry on to the first end whose word is not below its own, or else to the last that it may have. */
function search(entries: usize, bytes: usize, rowWords: usize, longest: i32): void {
  const words = endWords;
  const limits = stops;
  for (let step = (1 << (32 - clz(longest - 1))) >> 1; step > 0; step >>= 1) {
    const probed = words + 8 * (step - 1);
    for (let at: usize = 0; at < bytes; at += 8) {
      const end = load<i32>(entries + at, 4);
      const isBelow = i32(load<i64>(probed + 8 * end) < load<i64>(rowWords + at));
      store<i32>(entries + at, end + (step & -isBelow & ((end + step - load<i32>(limits + 4 * end)) >> 31)), 4);
    }
  }
}

/** Fills `nextStops`, and gives the most ends that are alike. */
function splitAlike(ends: i32): i32 {
  let longest = 1;
  for (let end = ends - 1, stop = ends; end >= 0; end--) {
    const word = endWords + 8 * end;
    if (load<i32>(stops + 4 * end) == end + 1 || load<i64>(word) != load<i64>(word, 8)) stop = end + 1;
    store<i32>(nextStops + 4 * end, stop);
    longest = max(longest, stop - end);
  }
  return longest;
}

/** Writes the range of each entry so far. Keeps those that are still open, and gives their bytes. */
function settle(entries: usize, bytes: usize, rowWords: usize, ranges: usize): usize {
  let open: usize = 0;
  for (let at: usize = 0; at < bytes; at += 8) {
    const end = load<i32>(entries + at, 4);
    const word = load<i64>(rowWords + at);
    const found = load<i64>(endWords + 8 * end);
    store<i32>(ranges + 4 * load<i32>(entries + at), end + i32(found < word));
    store<i64>(entries + open, load<i64>(entries + at));
    open += 8 * (i32(found == word) & i32(load<i32>(nextStops + 4 * end) > end + 1));
  }
  return open;
}

/** A counting sort of the row numbers by range. `starts` gets a number for each range, and has room for two more. */
export function listByRange(ranges: usize, rows: i32, count: i32, starts: usize, out: usize): void {
  memory.fill(starts, 0, 4 * (count + 2));
  for (let row = 0; row < rows; row++) {
    const place = starts + 4 * load<i32>(ranges + 4 * row);
    store<i32>(place, load<i32>(place, 8) + 1, 8);
  }
  for (let place = starts; place < starts + 4 * count; place += 4)
    store<i32>(place, load<i32>(place, 8) + load<i32>(place, 4), 8);
  for (let row = 0; row < rows; row++) {
    const place = starts + 4 * load<i32>(ranges + 4 * row);
    const to = load<i32>(place, 4);
    store<i32>(place, to + 1, 4);
    store<i32>(out + 4 * to, row);
  }
}
