// A stable sort by the words of the keys. Rows are sorted by their first word, then each run of equal words by the
// next, and so on, so most rows never have their later keys read.
import { NULLS, type SortWords } from './sort-words.js';
import { fixedKeys, MAX_SORTED_ROWS, sortWhole } from './whole/order.js';
import { WordedRows } from './worded-rows.js';

/** Up to this many rows, comparing them is faster than reading their words. */
const FEW_ROWS = 4;

/** What to do with the rows from `start` to `end`, where words cannot order them or are not worth reading. */
export interface Leftovers {
  sortByComparing(start: number, end: number): void;
  /** They are equal in all keys. */
  tie(start: number, end: number): void;
}

/** With fewer rows, copying their keys costs more than it saves. */
const MIN_WHOLE_ROWS = 128;

/** Orders `rows`, which are all the row numbers from 0 up, in place. There must be a key. */
export function radixSort(rows: Int32Array, keys: readonly SortWords[], leftovers: Leftovers): void {
  const fixed = rows.length >= MIN_WHOLE_ROWS && rows.length <= MAX_SORTED_ROWS ? fixedKeys(keys) : [];
  const ties = fixed.length > 0 ? sortWhole(rows, fixed) : [0, rows.length];
  const runs: number[] = [];
  for (let at = 0; at < ties.length; at += 2) {
    if (fixed.length === keys.length) leftovers.tie(ties[at], ties[at + 1]);
    else if (ties[at + 1] - ties[at] <= FEW_ROWS) leftovers.sortByComparing(ties[at], ties[at + 1]);
    else runs.push(ties[at], ties[at + 1], fixed.length, NULLS);
  }
  if (runs.length > 0) sortRuns(rows, keys, leftovers, runs);
}

/** Four numbers for each run: the rows from `start` to `end` are equal before word `depth` of key `column`. */
function sortRuns(rows: Int32Array, keys: readonly SortWords[], leftovers: Leftovers, runs: number[]): void {
  const worded = new WordedRows(rows);
  const { words } = worded;
  for (let top = runs.length; top > 0;) {
    top -= 4;
    const start = runs[top];
    const end = runs[top + 1];
    const column = runs[top + 2];
    const key = keys[column];
    if (key.isOpaque) {
      leftovers.sortByComparing(start, end);
      continue;
    }
    let depth = Math.max(runs[top + 3], key.firstDepth);
    depth += key.prefixOf(depth, rows, start, end)?.length ?? 0;
    key.read(depth, rows, words, start, end);
    worded.sort(start, end);

    for (let from = startOfRun(words, start, end), to; from < end; from = startOfRun(words, to, end)) {
      to = endOfRun(words, from, end);
      const next = key.depthAfter(depth, words[from]);
      if (next === NULLS && column + 1 === keys.length) {
        leftovers.tie(from, to);
      } else if (to - from <= FEW_ROWS) {
        leftovers.sortByComparing(from, to);
      } else {
        runs[top++] = from;
        runs[top++] = to;
        runs[top++] = next === NULLS ? column + 1 : column;
        runs[top++] = next;
      }
    }
  }
}

/** Of the next run of at least two equal words, or else `end`. */
function startOfRun(words: Int32Array, start: number, end: number): number {
  for (let at = start + 1; at < end; at++) if (words[at] === words[at - 1]) return at - 1;
  return end;
}

function endOfRun(words: Int32Array, start: number, end: number): number {
  const word = words[start];
  let at = start + 2;
  while (at < end && words[at] === word) at++;
  return at;
}
