// Cuts the order of rows into ranges that hold about as many each, and finds the range of each row.
import type { Batch } from './batch.js';
import { quantiles, type Sample } from './key-samples.js';
import type { Buckets } from './keys/partition.js';
import type { Prefix } from './sort-texts.js';
import { NULLS, type SortWords } from './sort-words.js';
import type { Sorter } from './sort.js';
import { identityRows } from './take.js';
import { fixedKeys, rangesWhole, sortWhole } from './whole/order.js';
import { WordedRows } from './worded-rows.js';

/** Below this, rows are compared with the ends. */
const MAX_LEVEL = 16;

/** A range by its number, or the way to choose among several. */
type Branch = number | ByWord | ByPrefix | ByComparing;

interface ByWord {
  readonly kind: 'word';
  readonly column: number;
  readonly depth: number;
  /** Those of its ends, in order and once each, and then the highest word until there are a power of two. */
  readonly words: Int32Array;
  /** For each of those in turn: where the words below it go, and where that word does. */
  readonly branches: readonly Branch[];
}

/** For strings, where all its ends go on alike. */
interface ByPrefix {
  readonly kind: 'prefix';
  readonly column: number;
  readonly depth: number;
  readonly prefix: Prefix;
  readonly branches: readonly [before: Branch, alike: Branch, after: Branch];
}

interface ByComparing {
  readonly kind: 'comparing';
  /** The ends from `low` up to `high`. */
  readonly low: number;
  readonly high: number;
  readonly branches: readonly Branch[];
}

const HIGHEST_WORD = 0x7fffffff;

/** Equal rows share a range, and the rows of each sort before those of the next. The samples must not all be empty. */
export function cutRanges(sorter: Sorter, samples: readonly Sample[], count: number): (batch: Batch) => Buckets {
  const ends = quantiles(sorter, samples, count);
  const fixed = fixedKeys(sorter.wordsOf(ends));
  const areEnough =
    fixed.length === sorter.keys.length || (fixed.length > 0 && sortWhole(new Int32Array(count), fixed).length === 0);
  if (!areEnough || count < 2) return rangesByTree(sorter, ends, count);
  return (batch) => rangesWhole(fixedKeys(sorter.wordsOf(sorter.keysOf(batch))), fixed);
}

/** For keys of any type. The ends make a tree by their words. A row goes down it while two or more ends have its words. */
function rangesByTree(sorter: Sorter, ends: Sample, count: number): (batch: Batch) => Buckets {
  // The last range has no end.
  const root = treeOf(sorter.wordsOf(ends), count - 1);
  return (batch) => {
    const keys = sorter.keysOf(batch);
    const [keyWords, worded] = [sorter.wordsOf(keys), new WordedRows(identityRows(batch.length))];
    const [{ rows, words }, starts] = [worded, new Int32Array(count + 1)];
    let compare: ((row: number, end: number) => number) | undefined;

    function descend(branch: Branch, start: number, end: number): void {
      if (start === end) return;
      if (typeof branch === 'number') return void (starts[branch + 1] += end - start);
      let read = end;
      if (branch.kind === 'word') {
        const key = keyWords[branch.column];
        // Where no row is null, one stands for all.
        if (branch.depth < key.firstDepth) read = start + 1;
        key.read(branch.depth, rows, words, start, read);
        chooseByWord(branch.words, words, start, read);
      } else if (branch.kind === 'prefix') {
        keyWords[branch.column].readAgainst(branch.prefix, branch.depth, rows, words, start, end);
      } else {
        chooseByComparing(branch, (compare ??= sorter.order(keys, ends)), worded, start, end);
      }
      if (isUniform(words, start, read)) return descend(branch.branches[words[start]], start, end);
      const stops = new Int32Array(branch.branches.length);
      worded.distribute(start, end, 0, 0, stops.length, stops);
      branch.branches.forEach((next, at) => descend(next, at > 0 ? stops[at - 1] : start, stops[at]));
    }

    descend(root, 0, rows.length);
    for (let range = 0; range < count; range++) starts[range + 1] += starts[range];
    return { rows, starts };
  };
}

function treeOf(keys: readonly SortWords[], count: number): Branch {
  const [rows, own] = [identityRows(count), new Int32Array(count)];
  function branchOf(low: number, high: number, column: number, depth: number, level: number): Branch {
    // All the rows that are like a lone end so far can join its range, since they are fewer than two ranges hold.
    if (high - low < 2 || column === keys.length) return low;
    const key = keys[column];
    if (key.isOpaque || level === MAX_LEVEL)
      return { kind: 'comparing', low, high, branches: Array.from({ length: high - low + 1 }, (_, at) => low + at) };
    const prefix = key.prefixOf(depth, rows, low, high);
    if (prefix) {
      const alike = branchOf(low, high, column, depth + prefix.length, level + 1);
      return { kind: 'prefix', column, depth, prefix, branches: [low, alike, high] };
    }
    key.read(depth, rows, own, low, high);
    const [distinct, branches]: [number[], Branch[]] = [[], []];
    for (let from = low, to = low; from < high; from = to) {
      const word = own[from];
      while (to < high && own[to] === word) to++;
      const next = key.depthAfter(depth, word);
      distinct.push(word);
      branches.push(from, branchOf(from, to, next === NULLS ? column + 1 : column, next, level + 1));
    }
    const words = new Int32Array(2 ** (32 - Math.clz32(distinct.length))).fill(HIGHEST_WORD);
    words.set(distinct);
    return { kind: 'word', column, depth, words, branches: [...branches, high, high] };
  }
  return branchOf(0, count, 0, NULLS, 0);
}

/** Replaces each word by the number of its branch. The binary search has no jump to mispredict. */
function chooseByWord(known: Int32Array, words: Int32Array, start: number, end: number): void {
  const half = known.length >> 1;
  for (let at = start; at < end; at++) {
    const word = words[at];
    let below = 0;
    for (let step = half; step > 0; step >>= 1)
      below = (below + Math.imul(step, +(known[(below + step - 1) | 0] < word))) | 0;
    words[at] = (below << 1) | +(known[below] === word);
  }
}

function chooseByComparing(
  ends: ByComparing,
  compare: (row: number, end: number) => number,
  { rows, words }: WordedRows,
  start: number,
  end: number,
): void {
  for (let at = start; at < end; at++) {
    let { low, high } = ends;
    while (low < high) {
      const middle = (low + high) >> 1;
      if (compare(rows[at], middle) > 0) low = middle + 1;
      else high = middle;
    }
    words[at] = low - ends.low;
  }
}

function isUniform(words: Int32Array, start: number, end: number): boolean {
  for (let at = start + 1; at < end; at++) if (words[at] !== words[start]) return false;
  return true;
}
