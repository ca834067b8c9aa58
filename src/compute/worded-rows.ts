/** Up to this many rows, inserting them one by one is faster than counting. */
const FEW_ROWS = 20;

const MAX_DIGIT_BITS = 14;

/** Row numbers with a word each, and the room for putting stretches of them in order. Equal words keep their order. */
export class WordedRows {
  readonly words: Int32Array;
  private readonly spareRows: Int32Array;
  private readonly spareWords: Int32Array;

  constructor(readonly rows: Int32Array) {
    [this.words, this.spareRows, this.spareWords] = roomFor(rows.length);
  }

  /** From the highest digit down, with about as many digits as rows, spread over the range that the words take up. */
  sort(start: number, end: number): void {
    const { rows, words } = this;
    if (end - start <= FEW_ROWS) return insertionSort(rows, words, start, end);
    let least = words[start];
    let most = least;
    for (let at = start; at < end; at++) {
      const word = words[at];
      if (word < least) least = word;
      if (word > most) most = word;
    }
    if (least === most) return;
    const digitBits = Math.min(MAX_DIGIT_BITS, 32 - Math.clz32(end - start));
    const shift = Math.max(0, 32 - Math.clz32((most - least) | 0) - digitBits);
    const digits = ((most - least) >>> shift) + 1;
    this.distribute(start, end, least, shift, digits, digitEnds);
    if (shift === 0) return;

    const crowded: number[] = [];
    for (let digit = 0, from = start; digit < digits; from = digitEnds[digit++])
      if (digitEnds[digit] - from > FEW_ROWS) crowded.push(from, digitEnds[digit]);
    let settled = start;
    for (let at = 0; at < crowded.length; at += 2) {
      insertionSort(rows, words, settled, crowded[at]);
      this.sort(crowded[at], (settled = crowded[at + 1]));
    }
    insertionSort(rows, words, settled, end);
  }

  /** A counting sort by the digit `(word - least) >>> shift`. It leaves in `ends` where the rows of each digit end. */
  distribute(start: number, end: number, least: number, shift: number, digits: number, ends: Int32Array): void {
    const { rows, words, spareRows, spareWords } = this;
    ends.fill(0, 0, digits);
    for (let at = start; at < end; at++) {
      const word = (spareWords[at] = words[at]);
      const digit = ((word - least) >>> shift) | 0;
      spareRows[at] = rows[at];
      ends[digit] = (ends[digit] + 1) | 0;
    }
    for (let digit = 0, next = start; digit < digits; digit++) {
      const count = ends[digit];
      ends[digit] = next;
      next = (next + count) | 0;
    }
    for (let at = start; at < end; at++) {
      const word = spareWords[at];
      const digit = ((word - least) >>> shift) | 0;
      const to = ends[digit];
      ends[digit] = (to + 1) | 0;
      words[to] = word;
      rows[to] = spareRows[at];
    }
  }
}

const digitEnds = new Int32Array(1 << MAX_DIGIT_BITS);

/** Sorts of up to this many rows share their room, since none starts inside another. */
const SHARED_ROWS = 1 << 18;
let sharedRoom: Int32Array[] | undefined;

function roomFor(length: number): Int32Array[] {
  const fresh = (size: number): Int32Array[] => [0, 1, 2].map(() => new Int32Array(size));
  return length > SHARED_ROWS ? fresh(length) : (sharedRoom ??= fresh(SHARED_ROWS));
}

function insertionSort(rows: Int32Array, words: Int32Array, start: number, end: number): void {
  for (let at = start + 1; at < end; at++) {
    const word = words[at];
    if (words[at - 1] <= word) continue;
    const row = rows[at];
    let to = at;
    for (; to > start && words[to - 1] > word; to--) {
      words[to] = words[to - 1];
      rows[to] = rows[to - 1];
    }
    words[to] = word;
    rows[to] = row;
  }
}
