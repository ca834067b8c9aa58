import { grown } from '../grow.js';

/** Which items each group has, in order of arrival. Items are numbered from 0, and each is linked to the one before. */
export class Chains {
  itemCount = 0;
  private sizes: Int32Array = new Int32Array(0);
  private lasts: Int32Array = new Int32Array(0);
  private earlier: Int32Array = new Int32Array(0);

  reserve(groupCount: number): void {
    this.sizes = grown(this.sizes, groupCount);
    this.lasts = grown(this.lasts, groupCount);
  }

  /** Gives the next item to a group. */
  add(group: number): void {
    this.earlier = grown(this.earlier, this.itemCount + 1);
    this.earlier[this.itemCount] = this.lasts[group];
    this.lasts[group] = this.itemCount++;
    this.sizes[group]++;
  }

  /** The items of these groups, laid out as the elements of arrays are. */
  list(groups: Int32Array): { offsets: Int32Array; items: Int32Array } {
    const { sizes, lasts, earlier } = this;
    const offsets = new Int32Array(groups.length + 1);
    groups.forEach((group, row) => (offsets[row + 1] = offsets[row] + sizes[group]));
    const items = new Int32Array(offsets[groups.length]);
    groups.forEach((group, row) => {
      for (let at = offsets[row + 1] - 1, item = lasts[group]; at >= offsets[row]; at--, item = earlier[item])
        items[at] = item;
    });
    return { offsets, items };
  }
}
