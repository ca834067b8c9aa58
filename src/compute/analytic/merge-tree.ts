// The states of any accumulator for every frame. Each level of a tree holds the merged states of blocks of the level
// below, the lowest being the rows. A frame is a few entries of each level, so its cost grows as the log of its length.
import type { Reducer } from '../accumulators/accumulator.js';
import { pieces, type Vector } from '../batch.js';
import { concat } from '../concat.js';
import { identityRows, take } from '../take.js';
import type { Frames } from './frames.js';

const BLOCK = 8;
const FRAMES_AT_ONCE = 4096;

export function mergeOverFrames(reducer: Reducer, values: Vector, { starts, ends }: Frames): Vector {
  const rowsInFrames = starts.reduce((total, start, frame) => total + ends[frame] - start, 0);
  // Where frames overlap little, as whole partitions do not at all, reading their rows costs less than building a tree.
  const tree = new MergeTree(reducer, values, rowsInFrames > BLOCK * values.length ? BLOCK : Infinity);
  const states = Array.from(pieces(starts.length, FRAMES_AT_ONCE), ([first, count]) =>
    tree.states({ starts: starts.subarray(first, first + count), ends: ends.subarray(first, first + count) }),
  );
  return concat(states[0].type, states);
}

class MergeTree {
  private readonly levels: Vector[];

  constructor(
    private readonly reducer: Reducer,
    values: Vector,
    private readonly block: number,
  ) {
    this.levels = [values];
  }

  states(frames: Frames): Vector {
    const { block } = this;
    const accumulator = this.reducer();
    accumulator.reserve(frames.starts.length);
    const feed = (level: number, { starts, ends }: Frames): void => {
      const { entries, groups } = spelledOut(starts, ends);
      if (entries.length > 0) accumulator[level === 0 ? 'update' : 'merge'](take(this.level(level), entries), groups);
    };
    // The entries before the whole blocks, then those blocks, then the rest: in order, which lists depend on.
    const cover = (level: number, { starts, ends }: Frames): void => {
      if (starts.every((start, frame) => ends[frame] - start <= block)) return feed(level, { starts, ends });
      const from = starts.map((start, frame) => Math.min(Math.ceil(start / block) * block, ends[frame]));
      const to = ends.map((end, frame) => Math.max(end - (end % block), from[frame]));
      feed(level, { starts, ends: from });
      cover(level + 1, { starts: from.map((at) => at / block), ends: to.map((at) => at / block) });
      feed(level, { starts: to, ends });
    };
    cover(0, frames);
    return accumulator.state(identityRows(frames.starts.length));
  }

  private level(height: number): Vector {
    if (height < this.levels.length) return this.levels[height];
    const below = this.level(height - 1);
    const count = Math.ceil(below.length / this.block);
    const accumulator = this.reducer();
    accumulator.reserve(count);
    accumulator[height === 1 ? 'update' : 'merge'](
      below,
      identityRows(below.length).map((entry) => entry / this.block),
    );
    return (this.levels[height] = accumulator.state(identityRows(count)));
  }
}

/** Every entry of every range, with the number of its range. */
function spelledOut(starts: Int32Array, ends: Int32Array): { entries: Int32Array; groups: Int32Array } {
  const length = starts.reduce((total, start, range) => total + ends[range] - start, 0);
  const [entries, groups] = [new Int32Array(length), new Int32Array(length)];
  for (let range = 0, at = 0; range < starts.length; range++) {
    for (let entry = starts[range]; entry < ends[range]; entry++) {
      entries[at] = entry;
      groups[at++] = range;
    }
  }
  return { entries, groups };
}
