import { grown } from '../grow.js';

/**
 * The lowest scores that each group has had. A row whose score is above the last of them has that many rows before it,
 * or with `distinct` that many values, whatever else comes.
 */
export class Leaders {
  /** `count` for each group, in order. Infinity fills the places that are not taken. */
  private best = new Float64Array(0);
  /** The last of each group's again, since most rows need no other. */
  private bars = new Float64Array(0);

  constructor(
    private readonly count: number,
    private readonly distinct: boolean,
  ) {}

  /** What it would need for so many groups, while it grows. */
  bytesFor(groups: number): number {
    return 2 * groups * (this.count + 1) * Float64Array.BYTES_PER_ELEMENT;
  }

  /** Makes room for so many groups. Gives the highest score that is not ruled out in each, which `enter` lowers. */
  barsOf(groups: number): Float64Array {
    this.best = grown(this.best, groups * this.count, Infinity);
    return (this.bars = grown(this.bars, groups, Infinity));
  }

  enter(group: number, score: number): void {
    const { best, bars, count } = this;
    if (score >= bars[group]) return;
    const first = group * count;
    const last = first + count - 1;
    let place = last;
    while (place > first && best[place - 1] > score) place--;
    if (this.distinct && place > first && best[place - 1] === score) return;
    for (let at = last; at > place; at--) best[at] = best[at - 1];
    best[place] = score;
    bars[group] = best[last];
  }

  /** Those of `rows` that are not ruled out so far, in their place. */
  contenders(groups: Int32Array, scores: Float64Array, rows: Int32Array): Int32Array {
    const { bars } = this;
    let found = 0;
    for (let at = 0; at < rows.length; at++) {
      const row = (rows[found] = rows[at]);
      found += +(scores[row] <= bars[groups[row]]);
    }
    return rows.subarray(0, found);
  }
}
