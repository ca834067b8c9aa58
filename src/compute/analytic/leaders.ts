import { grown } from '../grow.js';
import { identityRows } from '../take.js';

/**
 * The lowest scores that each group has had. A row whose score is above the last of them has that many rows before it,
 * so one comparison rules out most rows, and none is ever sorted.
 */
export class Leaders {
  /** For each group in turn, `count` scores in ascending order. */
  private best = new Float64Array(0);
  private rows = new Int32Array(0);

  /** With `distinct`, equal scores take up one place. */
  constructor(
    private readonly count: number,
    private readonly distinct: boolean,
  ) {}

  /** The memory that so many groups may take. */
  bytesFor(groups: number): number {
    return 2 * groups * this.count * Float64Array.BYTES_PER_ELEMENT;
  }

  /** Enters a score for each row, and gives the `contenders`. All their groups are below `groupCount`. */
  add(groups: Int32Array, scores: Float64Array, groupCount: number): Int32Array {
    const best = (this.best = grown(this.best, groupCount * this.count, Infinity));
    const rows = (this.rows = grown(this.rows, groups.length));
    const entered = enter(best, this.count, this.distinct, groups, scores, rows);
    return this.contenders(groups, scores, rows.subarray(0, entered));
  }

  /** Those of `rows` that are not ruled out so far, in their place. The result is valid until the next call. */
  contenders(groups: Int32Array, scores: Float64Array, rows: Int32Array = identityRows(groups.length)): Int32Array {
    const { best, count } = this;
    let found = 0;
    for (let at = 0; at < rows.length; at++) {
      const row = (rows[found] = rows[at]);
      found += +(scores[row] <= best[groups[row] * count + count - 1]);
    }
    return rows.subarray(0, found);
  }
}

/** Lists in `rows` those that were not ruled out when they came, and gives how many they are. */
function enter(
  best: Float64Array,
  count: number,
  distinct: boolean,
  groups: Int32Array,
  scores: Float64Array,
  rows: Int32Array,
): number {
  let found = 0;
  for (let row = 0; row < groups.length; row++) {
    const score = scores[row];
    const first = Math.imul(groups[row], count);
    const last = (first + count - 1) | 0;
    if (score > best[last]) continue;
    rows[found++] = row;
    if (score === best[last]) continue;
    let place = last;
    while (place > first && best[place - 1] > score) place--;
    if (distinct && place > first && best[place - 1] === score) continue;
    for (let at = last; at > place; at--) best[at] = best[at - 1];
    best[place] = score;
  }
  return found;
}
